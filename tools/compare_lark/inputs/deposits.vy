# pragma version ^0.4.0

event Locked:
    owner: indexed(address)
    amount: uint256

struct Deposit:
    amount: uint256
    until: uint256

MOST_DAYS: constant(uint256) = 4 * 365
deposits: public(HashMap[address, Deposit])
owners: DynArray[address, 100]
keeper: public(address)


@deploy
def __init__():
    self.keeper = msg.sender


@external
@payable
def lock(days: uint256):
    assert days > 0 and days <= MOST_DAYS, "bad term"
    held: Deposit = self.deposits[msg.sender]
    if held.amount == 0:
        self.owners.append(msg.sender)
    self.deposits[msg.sender] = Deposit(
        amount=held.amount + msg.value,
        until=max(held.until, block.timestamp + days * 86400),
    )
    log Locked(owner=msg.sender, amount=msg.value)


@external
@view
def due() -> uint256:
    total: uint256 = 0
    for owner: address in self.owners:
        if self.deposits[owner].until <= block.timestamp:
            total += self.deposits[owner].amount
        elif owner == self.keeper:
            continue
    return total
