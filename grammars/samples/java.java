package harbour;

import java.util.*;
import static java.util.stream.Collectors.groupingBy;

/** Sorts the day's ships by the berth that each needs. */
public final class Harbour {
    sealed interface Ship permits Ferry, Tanker {}
    record Ferry(String name, int seats) implements Ship {}
    record Tanker(String name, double draught) implements Ship {}

    enum Berth { PIER, QUAY, DEEP }

    static Berth berth(Ship ship) {
        if (ship instanceof Tanker tanker && tanker.draught() > 12.5) return Berth.DEEP;
        else return ship instanceof Ferry ? Berth.PIER : Berth.QUAY;
    }

    public static void main(String... args) {
        var ships = List.<Ship>of(new Ferry("Tern", 240), new Tanker("Skua", 1.4e1));
        Map<Berth, List<Ship>> plan = ships.stream().collect(groupingBy(Harbour::berth));
        plan.forEach((berth, moored) -> {
            int fee = switch (berth) {
                case PIER, QUAY -> 0x40;
                default -> { yield (int) 1_000L >> 1; }
            };
            for (int i = 0; i < moored.size(); i++) {
                System.out.printf("""
                    %s pays %d
                    """, moored.get(i), fee);
            }
        });
    }
}
