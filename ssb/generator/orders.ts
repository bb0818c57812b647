import { DATE_KEYS, LAST_ORDER_DAY } from './calendar.ts';
import type { Random } from './random.ts';
import type { Sizes } from './sizes.ts';
import { PRIORITIES, SHIP_MODES } from './vocabulary.ts';

/** The one to seven rows of `lineorder` for the order with this number, counted from 1. */
export function orderRows(order: number, sizes: Sizes, random: Random): (string | number)[][] {
  const key = Math.floor(order / 8) * 32 + (order % 8);
  const customer = orderingCustomer(sizes.customers, random);
  const day = random.between(0, LAST_ORDER_DAY);
  const priority = random.pick(PRIORITIES);
  const lines: Line[] = [];
  for (let count = random.between(1, 7); count > 0; count--) lines.push(drawLine(sizes, random));
  const total = lines.reduce((sum, line) => sum + Math.floor((line.revenue * (100 + line.tax)) / 100), 0);
  return lines.map((line, index) => [
    key,
    index + 1,
    customer,
    line.part,
    random.between(1, sizes.suppliers),
    DATE_KEYS[day],
    priority,
    0,
    line.quantity,
    line.quantity * line.price,
    total,
    line.discount,
    line.revenue,
    Math.floor((6 * line.price) / 10),
    line.tax,
    DATE_KEYS[day + random.between(30, 90)],
    random.pick(SHIP_MODES),
  ]);
}

/** Every third customer never orders: the draws 0, 1, 2, 3, … become the keys 1, 2, 4, 5, … */
function orderingCustomer(customers: number, random: Random): number {
  const draw = random.between(0, customers - Math.floor(customers / 3) - 1);
  return draw + Math.floor(draw / 2) + 1;
}

type Line = Readonly<Record<'part' | 'price' | 'quantity' | 'discount' | 'revenue' | 'tax', number>>;

function drawLine(sizes: Sizes, random: Random): Line {
  const part = random.between(1, sizes.parts);
  const price = 90_000 + (Math.floor(part / 10) % 20_001) + 100 * (part % 1000);
  const quantity = random.between(1, 50);
  const discount = random.between(0, 10);
  const revenue = Math.floor((quantity * price * (100 - discount)) / 100);
  return { part, price, quantity, discount, revenue, tax: random.between(0, 8) };
}
