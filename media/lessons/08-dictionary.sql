-- @lesson Trees and files: The dictionary
-- How InnoDB gets from a table's name to its root page.

-- @step A fixed place to start
-- MySQL 5.7 describes its tables in other tables, which lie in ibdata1. Something must say where those are.
--
-- That is the dictionary header, which is always page 7. It gives the root of SYS_TABLES as page 8, that of SYS_COLUMNS
-- as page 10, and that of SYS_INDEXES as page 11.
-- @show ibdata1 page=7 field=DICT_HDR_TABLES
CREATE TABLE books (
  id INT PRIMARY KEY,
  title VARCHAR(40) NOT NULL,
  year SMALLINT,
  KEY by_year (year)
) CHARSET=ascii;

-- @step SYS_TABLES: from a name to an id
-- SYS_TABLES is an ordinary B+tree in the REDUNDANT format, keyed by name. CREATE TABLE has inserted test/books.
--
-- Its ID is the key to the other dictionary tables. Its SPACE is the number that every page of books.ibd carries in its
-- header.
-- @show ibdata1 index=SYS_TABLES key=test/books field=ID

-- @step SYS_COLUMNS: how to read a record
-- A COMPACT or DYNAMIC record does not say where its fixed columns end. SYS_COLUMNS does, with a row for each of the 3
-- columns.
--
-- The last is year, with POS 2 and a LEN of 2 bytes. The hidden columns have no rows here.
-- @show ibdata1 index=SYS_COLUMNS last field=NAME

-- @step SYS_INDEXES: where each tree starts
-- The table has 2 rows here, one for each index. PAGE_NO is the root: page 3 for PRIMARY, and page 4 for by_year.
--
-- Since a root never moves, these rows stay as they are however much the table grows.
-- @show ibdata1 index=SYS_INDEXES last field=PAGE_NO

-- @step And there it is
-- This is page 4 of books.ibd. Its PAGE_INDEX_ID equals the ID of the row that you just saw.
--
-- The file itself names no column and no index. Without the dictionary, or the .frm file beside it, its records are
-- only bytes.
-- @show books index=by_year field=PAGE_INDEX_ID
