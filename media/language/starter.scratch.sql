-- Click "Run" above a statement, or press Ctrl+Enter in it.
-- The panel below links to the pages, undo and redo that it wrote.

CREATE TABLE account (
  id INT PRIMARY KEY,
  name VARCHAR(20) NOT NULL,
  balance INT NOT NULL,
  KEY by_name (name)
);

INSERT INTO account VALUES (1, 'savings', 100), (2, 'rent', 750), (3, 'travel', 40);

-- One connection changes a row, and does not commit yet.
-- @connection a
BEGIN;
UPDATE account SET balance = 250 WHERE id = 1;

-- Another still sees 100, and must wait to change the same row.
-- @connection b
BEGIN;
SELECT * FROM account WHERE id = 1;
UPDATE account SET balance = balance + 1 WHERE id = 1;

-- The commit ends the wait.
-- @connection a
COMMIT;

-- @connection b
COMMIT;

-- @purge
