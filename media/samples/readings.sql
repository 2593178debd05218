CREATE TABLE `readings` (
  `id` int(11) NOT NULL,
  `station` varchar(40) NOT NULL,
  `celsius` int(11) NOT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=ascii ROW_FORMAT=COMPRESSED KEY_BLOCK_SIZE=4;
