CREATE TABLE `documents` (
  `id` int(11) NOT NULL,
  `title` varchar(40) NOT NULL,
  `body` mediumtext,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4;
