-- @lesson Records and pages: The page directory
-- How InnoDB finds a record in a page without reading them all.

-- @step Records form a list
-- The records of a page are linked in key order, from the infimum to the supremum. Those two stand for "below every
-- key" and "above every key".
--
-- A link is a distance. Row 1 is at byte 127 and its next_record is 32, so row 2 is at 159. Row 4 has -111, which leads
-- back to the supremum at 112.
-- @show page_demo key=1 field=next_record
CREATE TABLE page_demo (
  c1 INT, c2 INT, c3 VARCHAR(10000), PRIMARY KEY (c1)
) CHARSET=ascii ROW_FORMAT=COMPACT;
INSERT INTO page_demo VALUES
  (1, 100, 'aaaa'), (2, 200, 'bbbb'), (3, 300, 'cccc'), (4, 400, 'dddd');

-- @step Slots and groups
-- A list can only be walked. To allow a jump, the records are cut into groups, and the directory at the end of the page
-- has a slot for each. A slot points to the last record of its group.
--
-- There are 2 slots so far. One holds 99: the infimum is always alone. The other holds 112, the supremum, whose n_owned
-- says that its group has 5 records.
-- @show page_demo field="Page Directory"

-- @step A group fills up
-- A new record joins the group of the record that follows it, and adds one to that group's n_owned.
--
-- The supremum now owns 8 records, which is the most that a group may have.
-- @show page_demo field=supremum field=n_owned
INSERT INTO page_demo VALUES (5, 500, 'eeee'), (6, 600, 'ffff'), (7, 700, 'gggg');

-- @step The group splits
-- One more record, and the group is cut in two. Row 4 now owns 4 records, and the supremum 5.
--
-- The directory grows to 3 slots. No record has moved.
-- @show page_demo key=4 field=n_owned
INSERT INTO page_demo VALUES (8, 800, 'hhhh');

-- @step Search by halving, then walk
-- With 16 rows there are 5 slots. They are in key order, so they allow a binary search.
--
-- To find key 6, InnoDB probes slot 2, whose key is 8: too high. Then it probes slot 1, whose key is 4: too low. From
-- there it walks 2 records. Type the key in the Find box above the chain, and press Enter for each move.
-- @show page_demo key=6
INSERT INTO page_demo SELECT c1 + 8, c2 + 800, c3 FROM page_demo;
