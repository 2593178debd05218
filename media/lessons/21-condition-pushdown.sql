-- @lesson Queries: Index condition pushdown
-- Testing a condition in the index, before the row is fetched.

CREATE TABLE digits (d INT PRIMARY KEY);
INSERT INTO digits VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
CREATE TABLE addresses (
  id INT PRIMARY KEY, city INT NOT NULL, street VARCHAR(20) NOT NULL, floor INT NOT NULL,
  note CHAR(100) NOT NULL DEFAULT '',
  KEY by_place (city, street)
) CHARSET=ascii;
INSERT INTO addresses (id, city, street, floor)
SELECT n, n % 20, CONCAT('Oak ', n, IF(n <= 100, ' Lane', ' Road')), n % 3
FROM (SELECT a.d * 100 + b.d * 10 + c.d + 1 AS n FROM digits a, digits b, digits c) numbers ORDER BY n;
ANALYZE TABLE addresses;

-- @step A condition that cannot narrow the search
-- The index is on city and then street. It can find the city, but not a street that only ends in a certain way.
--
-- With pushdown switched off, InnoDB looks up all 50 rows of the city. The server then keeps 5 of them.
-- @show addresses tab=btree
-- @show tab=plan
SET optimizer_switch = 'index_condition_pushdown=off';
SELECT street, floor FROM addresses WHERE city = 7 AND street LIKE '%Lane';

-- @step Push it down
-- But the street is right there in each entry. With pushdown, the server hands the condition to InnoDB, which tests it
-- before it looks the row up.
--
-- The same 5 rows now cost 5 look-ups. EXPLAIN says Using index condition.
-- @show addresses tab=btree
-- @show tab=plan
SET optimizer_switch = 'index_condition_pushdown=on';
SELECT street, floor FROM addresses WHERE city = 7 AND street LIKE '%Lane';

-- @step Only what the index holds
-- The floor is not in the index, so a condition on it must wait for the row.
--
-- The street is still tested first. That leaves 5 look-ups, of which 2 rows pass. EXPLAIN adds Using where for the part
-- that is left to the server.
-- @show addresses tab=btree
-- @show tab=plan
SELECT street, floor FROM addresses WHERE city = 7 AND street LIKE '%Lane' AND floor = 1;
