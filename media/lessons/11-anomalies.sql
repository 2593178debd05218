-- @lesson Transactions: Dirty writes, dirty reads and phantoms
-- Four things that can go wrong between two transactions, and which isolation level prevents each.

-- @connection alice
CREATE TABLE accounts (id INT PRIMARY KEY, balance INT NOT NULL);
INSERT INTO accounts VALUES (1, 100), (2, 200);

-- @step A dirty write is never allowed
-- Alice changes a balance and does not commit. If Bob could overwrite it now, her rollback would wipe out his change.
--
-- Even at READ UNCOMMITTED, the weakest level, he cannot. His UPDATE waits for her lock on row 1.
-- @show accounts tab=rows
-- @show tab=transactions
BEGIN;
UPDATE accounts SET balance = 0 WHERE id = 1;
-- @connection bob
SET SESSION TRANSACTION ISOLATION LEVEL READ UNCOMMITTED;
UPDATE accounts SET balance = balance + 10 WHERE id = 1;

-- @step A dirty read
-- Alice rolls back, and Bob's update goes through. Then she changes row 2, again without committing.
--
-- At READ UNCOMMITTED, Bob reads whatever is in the page. He gets 999, a balance that may never be committed. The last
-- committed one is 200.
-- @show accounts key=2 tab=versions
-- @connection alice
ROLLBACK;
BEGIN;
UPDATE accounts SET balance = 999 WHERE id = 2;
-- @connection bob
SELECT balance FROM accounts WHERE id = 2;

-- @step A non-repeatable read
-- At READ COMMITTED the dirty read is gone: Bob gets 200, rebuilt from undo.
--
-- But then Alice commits, and the same SELECT in the same transaction gives 999. Each statement sees what was committed
-- when it began.
-- @show accounts key=2 tab=versions
SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED;
BEGIN;
SELECT balance FROM accounts WHERE id = 2;
-- @connection alice
COMMIT;
-- @connection bob
SELECT balance FROM accounts WHERE id = 2;

-- @step A phantom
-- Bob counts 2 accounts. Alice adds one, and he counts 3.
--
-- No row that he had read has changed. A new one has appeared among them, so locking the rows that he read would not
-- have helped.
-- @show accounts key=3 tab=versions
SELECT COUNT(*) FROM accounts;
-- @connection alice
INSERT INTO accounts VALUES (3, 300);
-- @connection bob
SELECT COUNT(*) FROM accounts;
COMMIT;

-- @step REPEATABLE READ keeps one snapshot
-- At InnoDB's default level, the first read fixes what the transaction sees. Bob finds 3 accounts with 1,409 in all.
--
-- Alice changes one and adds another. Bob still finds 3 accounts with 1,409.
-- @show accounts key=3 tab=versions view=bob
SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ;
BEGIN;
SELECT COUNT(*), SUM(balance) FROM accounts;
-- @connection alice
UPDATE accounts SET balance = 0 WHERE id = 3;
INSERT INTO accounts VALUES (4, 400);
-- @connection bob
SELECT COUNT(*), SUM(balance) FROM accounts;

-- @step But a write sees the present
-- The snapshot is only for plain reads. Bob's UPDATE works on the newest rows, and changes 4.
--
-- They are now his own versions, so he counts 4 as well: a phantom after all. To rule it out he must lock as he reads,
-- with FOR UPDATE or at SERIALIZABLE.
-- @show accounts key=4 tab=versions view=bob
UPDATE accounts SET balance = balance + 1;
SELECT COUNT(*) FROM accounts;
