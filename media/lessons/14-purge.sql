-- @lesson Transactions: Purge
-- Who clears old versions away, and how one idle reader can stop it.

-- @connection writer
CREATE TABLE tasks (id INT PRIMARY KEY, state VARCHAR(10) NOT NULL, KEY by_state (state)) CHARSET=ascii;
INSERT INTO tasks VALUES (1, 'new'), (2, 'new'), (3, 'new');
-- @purge

-- @step Committed undo joins the history
-- A reader takes a snapshot and stays open. Then two transactions commit, an update and a delete.
--
-- Their undo cannot go yet, so it is put on the history list, in the order of their commits. The history length is 2.
-- @show tasks tab=btree
-- @show tab=transactions
-- @connection reader
START TRANSACTION WITH CONSISTENT SNAPSHOT;
-- @connection writer
UPDATE tasks SET state = 'done' WHERE id = 1;
DELETE FROM tasks WHERE id = 2;

-- @step The oldest view holds purge back
-- Purge may remove only what the oldest read view no longer needs. It runs now, and the history length stays at 2.
--
-- The reader still gets all 3 rows, one of them from this marked record. A transaction that is left open for hours
-- makes the undo of the whole server pile up in this way.
-- @show tasks key=2 field=deleted_flag
-- @purge
-- @connection reader
SELECT * FROM tasks;

-- @step Indexes collect leftovers too
-- The table has 2 live rows, but by_state has 4 entries. Of those, 2 are marked: one from the delete, and the old state
-- from the update.
--
-- Every scan of the index has to step over them.
-- @show tasks index=by_state key=new,1 field=deleted_flag

-- @step The reader leaves
-- Now purge can work through the history. Each undo record tells it which records to remove, from every index.
--
-- The history length is 0, and by_state is down to 2 entries. The other 2 are on the garbage list.
-- @show tasks index=by_state field=PAGE_FREE follow
COMMIT;
-- @purge

-- @step The past is given up
-- Row 1 still has its roll pointer, since purge does not go back to clear it. But no reader will follow it again: every
-- view, now or later, can see the version in the page.
--
-- The old undo is released. It can be read here only until another transaction writes over it.
-- @show tasks key=1 tab=versions
