-- corpus/sweep.txt as a cross join. Only the pairs that pass get their IDs.

CREATE TEMP TABLE bound AS
SELECT 'bound@' || "#" AS id, low, high
FROM read_json('$DATA/*.jsonl', format = 'newline_delimited',
    columns = {'#': 'VARCHAR', low: 'BIGINT', high: 'BIGINT'});

CREATE TEMP TABLE pair AS
SELECT a.rowid AS a, b.rowid AS b FROM bound a, bound b
WHERE (a.low * b.high + a.high) % 1000003 = b.low;

COPY (SELECT 'unprunable' AS rule, [a.id, b.id] AS records
      FROM pair p JOIN bound a ON a.rowid = p.a JOIN bound b ON b.rowid = p.b
      WHERE p.a != p.b ORDER BY a.id, b.id)
TO '$OUT' (FORMAT json);
