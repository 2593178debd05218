CREATE TABLE `planets` (
  `name` varchar(20) NOT NULL,
  `code` char(3) DEFAULT NULL,
  `radius_km` int(11) DEFAULT NULL,
  `largest_moon` varchar(20) DEFAULT NULL
) ENGINE=InnoDB DEFAULT CHARSET=latin1 ROW_FORMAT=REDUNDANT;
