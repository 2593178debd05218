/** The shop's tables, described for the query generator. */
import type { Random } from '../../support/random';
import type { ColumnShape, TableShape } from './generator';
import { CITIES } from './shop';

const number = (name: string, least: number, most: number, family?: string): ColumnShape => ({
  ...{ name, family, kind: 'number' },
  literal: (random) => `${random.int(least, most)}`,
});
const text = (name: string, value: (random: Random) => string): ColumnShape => ({
  name,
  kind: 'text',
  literal: (random) => `'${value(random)}'`,
});
const placed: ColumnShape = {
  name: 'placed',
  kind: 'date',
  literal: (random) => `'202${random.int(3, 4)}-0${random.int(1, 8)}-1${random.int(0, 9)}'`,
};

export const SHOP_SHAPES: TableShape[] = [
  { name: 'region', columns: [number('id', 1, 40, 'region'), number('zone', 0, 4)] },
  {
    name: 'customer',
    columns: [
      number('id', 1, 2000, 'customer'),
      text('email', (random) => `u${(random.int(1, 2000) * 7919) % 10007}@example.com`),
      text('city', (random) => random.pick(CITIES)),
      number('region_id', 1, 40, 'region'),
      number('age', 18, 80),
      number('score', 0, 999),
    ],
  },
  {
    name: 'product',
    columns: [
      number('id', 1, 1000, 'product'),
      number('code', 5000, 8000),
      number('category', 1, 50),
      number('price', 1, 999),
      number('stock', 0, 200),
    ],
  },
  {
    name: 'orders',
    columns: [
      number('id', 1, 5000, 'order'),
      number('customer_id', 1, 1800, 'customer'),
      placed,
      number('status', 1, 6),
      number('clerk', 1, 60),
      number('depot', 1, 50),
      number('total', 1, 5000),
    ],
  },
  {
    name: 'item',
    columns: [
      number('order_id', 1, 4000, 'order'),
      number('line', 0, 2),
      number('product_id', 1, 900, 'product'),
      number('quantity', 1, 9),
    ],
  },
];
