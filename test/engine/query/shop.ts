/** Tables of a few thousand rows, with the kinds of index that each access method needs. */
import { Random } from '../../support/random';

export const CITIES = ['Oslo', 'Lima', 'Kyiv', 'Pune', 'Graz', 'Cork', 'Bern', 'Nice', 'Riga', 'York', 'Baku', 'Doha'];

const day = (offset: number) => `'${new Date(Date.UTC(2023, 0, 1 + offset)).toISOString().slice(0, 10)}'`;

function inserts(table: string, count: number, row: (id: number) => unknown[]): string {
  const rows = Array.from({ length: count }, (_, place) => `(${row(place + 1).map((value) => value ?? 'NULL')})`);
  return `INSERT INTO ${table} VALUES ${rows.join(',')}`;
}

export function shopStatements(): string[] {
  const random = new Random(7);
  const sometimes = (probability: number, value: unknown) => (random.chance(probability) ? value : null);
  return [
    `CREATE TABLE region (id INT PRIMARY KEY, name VARCHAR(20) NOT NULL, zone INT) CHARSET=latin1`,
    `CREATE TABLE customer (id INT PRIMARY KEY, email VARCHAR(40) NOT NULL, city VARCHAR(20), region_id INT,
      age INT, score INT, note VARCHAR(100), UNIQUE KEY by_email (email), KEY by_city_age (city, age),
      KEY by_region (region_id)) CHARSET=latin1`,
    `CREATE TABLE product (id INT PRIMARY KEY, code INT, category INT NOT NULL, price DECIMAL(8,2), stock INT,
      title VARCHAR(60), UNIQUE KEY by_code (code), KEY by_category (category), KEY by_price (price)) CHARSET=latin1`,
    `CREATE TABLE orders (id INT PRIMARY KEY, customer_id INT, placed DATE NOT NULL, status INT NOT NULL,
      clerk INT, depot INT, total DECIMAL(10,2), note VARCHAR(100), KEY by_customer (customer_id),
      KEY by_placed (placed), KEY by_status_clerk (status, clerk, total), KEY by_clerk (clerk),
      KEY by_depot (depot)) CHARSET=latin1`,
    `CREATE TABLE item (order_id INT, line INT, product_id INT NOT NULL, quantity INT, PRIMARY KEY (order_id, line),
      KEY by_product (product_id)) CHARSET=latin1`,
    inserts('region', 40, (id) => [id, `'region ${id}'`, id % 5]),
    inserts('customer', 2000, (id) => [
      id,
      `'u${(id * 7919) % 10007}@example.com'`,
      sometimes(0.98, `'${random.pick(CITIES)}'`),
      sometimes(0.99, random.int(1, 40)),
      random.int(18, 80),
      sometimes(0.9, random.int(0, 999)),
      `'${'c'.repeat(random.int(20, 80))}'`,
    ]),
    inserts('product', 1000, (id) => [
      id,
      sometimes(0.95, 5000 + id * 3),
      random.int(1, 50),
      (random.int(100, 99999) / 100).toFixed(2),
      random.int(0, 200),
      `'product ${random.int(1, 9999)}'`,
    ]),
    inserts('orders', 5000, (id) => [
      id,
      sometimes(0.995, random.int(1, 1800)),
      day(Math.floor(id / 8) + random.int(0, 5)),
      random.int(1, 6),
      sometimes(0.99, random.int(1, 60)),
      random.int(1, 50),
      (random.int(100, 500000) / 100).toFixed(2),
      `'${'o'.repeat(random.int(20, 80))}'`,
    ]),
    inserts('item', 6000, (id) => [Math.ceil(id / 3) * 2, id % 3, random.int(1, 900), random.int(1, 9)]),
    'ANALYZE TABLE region, customer, product, orders, item',
  ];
}
