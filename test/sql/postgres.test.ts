import { readdirSync, readFileSync } from 'node:fs';
import { oracleSuite } from '../support/oracle.ts';
import { SHOP } from './shop.ts';

// Each query in the folder must give PostgreSQL's rows. A query ends with a semicolon at the end of a line.
const folder = new URL('queries/', import.meta.url);

for (const file of readdirSync(folder)) {
  const queries = readFileSync(new URL(file, folder), 'utf8').split(/;\s*\n/);
  oracleSuite(file, 'postgres', SHOP, queries.slice(0, -1));
}
