TYPE ST_Tank :
STRUCT
    fLevel : LREAL := 0.0;
    aAlarms : ARRAY [1..4] OF BOOL;
END_STRUCT
END_TYPE

FUNCTION_BLOCK FB_Fill
VAR_INPUT
    bStart : BOOL;
    fTarget : LREAL := 80.5;
END_VAR
VAR
    stTank : ST_Tank;
    nStep, i : INT;
    fbDelay : TON;
END_VAR
fbDelay(IN := nStep = 1, PT := T#2S);
CASE nStep OF
    0:
        IF bStart AND NOT stTank.aAlarms[1] THEN
            nStep := 1;
        END_IF
    1:
        stTank.fLevel := MIN(stTank.fLevel + 0.25 * 2, fTarget);
ELSE
    nStep := 0;
END_CASE
FOR i := 1 TO 4 DO
    stTank.aAlarms[i] := stTank.fLevel > 20 * i;
END_FOR
END_FUNCTION_BLOCK
