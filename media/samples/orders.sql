CREATE TABLE `orders` (
  `id` int(10) unsigned NOT NULL,
  `customer_id` int(10) unsigned NOT NULL,
  `status` enum('placed','paid','shipped','returned') NOT NULL,
  `total` decimal(8,2) NOT NULL,
  `placed_at` datetime NOT NULL,
  `city` varchar(40) NOT NULL,
  `note` varchar(100) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `by_customer` (`customer_id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4;
