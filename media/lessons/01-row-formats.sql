-- @lesson Records and pages: Row formats
-- What a row looks like in bytes, in each of InnoDB's formats.

-- @step A record has two directions
-- A pointer to a record points into its middle, at the origin. The columns lie after the origin. What is needed to find
-- them lies before it, and is read backwards.
--
-- Row 1 has its origin at byte 128. The 5 bytes just before it are the record header, which is selected.
-- @show planets key=1 field="record header"
CREATE TABLE planets (
  id INT PRIMARY KEY,
  name VARCHAR(20),
  code CHAR(3),
  moon VARCHAR(20)
) CHARSET=ascii ROW_FORMAT=COMPACT;
INSERT INTO planets VALUES (1, 'Earth', 'EAR', 'Moon');

-- @step Lengths, last column first
-- Nothing separates one value from the next, so each column of variable length has its length stored.
--
-- The list is reversed: byte 120 holds 4, for Moon, and byte 121 holds 5, for Earth. The column code needs no entry,
-- since in ascii it always takes 3 bytes.
-- @show planets key=1 field="moon length"

-- @step NULL is one bit
-- Each column that may be NULL has a bit in the NULL bitmap, from the lowest bit up. Venus has no moon, and moon is the
-- third such column, so its bitmap is 0x04.
--
-- A NULL has no length and no data. This record takes 32 bytes, where Earth's takes 37.
-- @show planets key=2 field="NULL bitmap"
INSERT INTO planets VALUES (2, 'Venus', 'VEN', NULL);

-- @step Columns that you did not declare
-- After the key, InnoDB puts two columns of its own in every row. DB_TRX_ID, of 6 bytes, names the transaction that
-- last changed the row. DB_ROLL_PTR, of 7 bytes, leads to the undo record of that change.
--
-- A table with no primary key, and no unique key of NOT NULL columns, gets a third: DB_ROW_ID, a counter of 6 bytes
-- that serves as its key.
-- @show keyless field=DB_ROW_ID
CREATE TABLE keyless (name VARCHAR(20)) CHARSET=ascii ROW_FORMAT=COMPACT;
INSERT INTO keyless VALUES ('Pluto');

-- @step REDUNDANT, the older format
-- Here the header has 6 bytes, and before it stands the end offset of every column, fixed or not. The top bit of an
-- offset marks a NULL, so there is no bitmap.
--
-- The same Venus now takes 37 bytes. DYNAMIC, the default format, stores it exactly as COMPACT does: those two differ
-- only for long values.
-- @show old_planets key=2 field="moon end"
CREATE TABLE old_planets LIKE planets;
ALTER TABLE old_planets ROW_FORMAT=REDUNDANT;
INSERT INTO old_planets SELECT * FROM planets;

-- @step COMPRESSED
-- This file was written by a MySQL server. Its page holds 200 rows, which reach to byte 12,120 in memory. On disk the
-- page has 4,096 bytes, and the zlib stream takes only 669 of them.
--
-- The last 5 rows came after the page was compressed. They wait in the modification log, so that an insert need not
-- compress it again. Choose Inflated, above the bytes, to see the ordinary records.
-- @show sample:readings layer=disk field="zlib stream"
