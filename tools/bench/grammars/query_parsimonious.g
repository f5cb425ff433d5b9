# Queries in parsimonious's habits: patterns for tokens, and white space as a rule that may be empty.
queries: ws query*+
query: SELECT columns FROM name where?+ ';' ws
columns: '*' ws || column (',' ws column)*+
column: sum AS name || sum
where: WHERE either
either: both OR either || both
both: test AND both || test
test: NOT test || sum comparator sum || '(' ws either ')' ws
comparator: ('<=' || '>=' || '<>' || '<' || '>' || '=') ws
sum: product /[-+]/ ws sum || product
product: atom /[*\/]/ ws product || atom
atom: name '(' ws sum ')' ws || name || /\d+(\.\d+)?/ ws || /'[^']*'/ ws || '(' ws sum ')' ws
name: !reserved /[a-z_]\w*/i ws
reserved: SELECT || FROM || WHERE || AS || AND || OR || NOT
SELECT: /select\b\s*/i
FROM: /from\b\s*/i
WHERE: /where\b\s*/i
AS: /as\b\s*/i
AND: /and\b\s*/i
OR: /or\b\s*/i
NOT: /not\b\s*/i
ws: /\s*/
