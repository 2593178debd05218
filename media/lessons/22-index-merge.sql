-- @lesson Queries: Index merge
-- Two indexes for one table in one query.

CREATE TABLE digits (d INT PRIMARY KEY);
INSERT INTO digits VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
CREATE TABLE shirts (
  id INT PRIMARY KEY, colour INT NOT NULL, size INT NOT NULL, price INT NOT NULL,
  note CHAR(200) NOT NULL DEFAULT '',
  KEY by_colour (colour), KEY by_size (size), KEY by_price (price)
) CHARSET=ascii;
INSERT INTO shirts (id, colour, size, price)
SELECT n, n % 25, n % 20, n
FROM (SELECT a.d * 100 + b.d * 10 + c.d + 1 AS n FROM digits a, digits b, digits c) numbers ORDER BY n;
ANALYZE TABLE shirts;

-- @step Intersection
-- There are 40 shirts of this colour and 50 of this size. Among equal values, an index is in primary key order. So the
-- two lists of ids can be walked side by side, keeping those that are in both.
--
-- Only those 10 rows are looked up. EXPLAIN says Using intersect.
-- @show shirts tab=btree
-- @show tab=plan
SELECT COUNT(*), SUM(price) FROM shirts WHERE colour = 3 AND size = 8;

-- @step Union
-- With OR, neither index is enough alone. The two ordered lists are merged, and an id that is in both is taken once.
--
-- That makes 80 rows, each looked up once. EXPLAIN says Using union.
-- @show shirts tab=btree
-- @show tab=plan
SELECT COUNT(*), SUM(price) FROM shirts WHERE colour = 3 OR size = 8;

-- @step Sort-union
-- A range spans several values, so its ids do not come in order. They must all be collected and sorted before the first
-- row can be fetched.
--
-- Here that gives 69 rows. EXPLAIN says Using sort_union.
-- @show shirts tab=btree
-- @show tab=plan
SELECT COUNT(*), SUM(price) FROM shirts WHERE price <= 20 OR size = 8;

-- @step One good index is better
-- An intersection hints at a missing index. With both columns in one, the first query needs no merge.
--
-- It is a plain ref, which reads just the 10 entries that match.
-- @show shirts tab=btree
-- @show tab=plan
CREATE INDEX by_both ON shirts (colour, size);
ANALYZE TABLE shirts;
SELECT COUNT(*), SUM(price) FROM shirts WHERE colour = 3 AND size = 8;
