import type { Random } from './random.ts';
import { ADDRESS_CHARACTERS, COLOURS, CONTAINER_WORDS, MARKET_SEGMENTS, NATIONS, TYPE_WORDS } from './vocabulary.ts';

/** A row of `customer`. */
export function customerRow(key: number, random: Random): (string | number)[] {
  return [...business('Customer', key, random), random.pick(MARKET_SEGMENTS)];
}

/** A row of `supplier`. */
export function supplierRow(key: number, random: Random): (string | number)[] {
  return business('Supplier', key, random);
}

function business(role: string, key: number, random: Random): (string | number)[] {
  const address = Array.from({ length: random.between(6, 24) }, () => random.pick(ADDRESS_CHARACTERS)).join('');
  const nationIndex = random.between(0, NATIONS.length - 1);
  const [nation, region] = NATIONS[nationIndex];
  const city = `${nation.slice(0, 9).padEnd(9)}${random.between(0, 9)}`;
  const phone = [10 + nationIndex, random.between(100, 999), random.between(100, 999), random.between(1000, 9999)];
  return [key, `${role}#${String(key).padStart(9, '0')}`, address, city, nation, region, phone.join('-')];
}

/** A row of `part`. */
export function partRow(key: number, random: Random): (string | number)[] {
  const colours = new Set<string>();
  while (colours.size < 3) colours.add(random.pick(COLOURS));
  const [colour, ...name] = colours;
  const manufacturer = `MFGR#${random.between(1, 5)}`;
  const category = `${manufacturer}${random.between(1, 5)}`;
  const brand = `${category}${random.between(1, 40)}`;
  const [type, container] = [TYPE_WORDS, CONTAINER_WORDS].map((lists) =>
    lists.map((words) => random.pick(words)).join(' '),
  );
  return [key, name.join(' '), manufacturer, category, brand, colour, type, random.between(1, 50), container];
}
