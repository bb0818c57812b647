import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { hasFirefox, useFirefox } from './firefox.ts';
import { usePlaygroundServer } from './playground-page.ts';

if (!hasFirefox) process.stderr.write('No geckodriver: skipping the checks in Firefox.\n');

describe.runIf(hasFirefox)('in Firefox', () => {
  const server = usePlaygroundServer();
  const firefox = useFirefox();

  const until = (selector: string) =>
    firefox.evaluate(`while (!document.querySelector('${selector}')) await new Promise((go) => setTimeout(go, 20));`);
  const textsOf = async (selector: string) => {
    await until('body[aria-busy=false]');
    return firefox.evaluate(`return [...document.querySelectorAll('${selector}')].map((each) => each.textContent);`);
  };

  test('the playground loads a file, shows its code and a chart, copies, and keeps its table', async () => {
    await firefox.visit(server.url);
    expect(await textsOf('#result tr:first-child td:nth-child(2)')).toEqual(['142857']);
    await firefox.type('#file', resolve('node_modules/vega-datasets/data/seattle-weather.csv'));
    await until('[data-table=seattle_weather]');
    await until('body[aria-busy=false]');
    await firefox.visit(server.url);
    expect(await textsOf('#host')).toEqual(['Tables are kept in this browser']);
    await firefox.click('#run');
    expect(await textsOf('#result tr:first-child td')).toEqual(['2012-01-01', '0', '12.8', '5', '4.7', 'drizzle']);
    expect(await textsOf('#wat-summary')).toEqual([expect.stringContaining('Pipeline')]);
    await firefox.click('#copy');
    await firefox.click('#show-chart');
    await until('.canvas [aria-label=line]');
    expect(await textsOf('#error p')).toEqual([]);
  });

  test('the library gives the same answers compiled on threads and interpreted, and reads what it writes', async () => {
    const answers = await firefox.evaluate(`
      const { Database } = await import('${server.url}browser/index.js');
      const db = await Database.open(undefined, { threads: 2 });
      await db.exec(\`
        CREATE TABLE t AS SELECT n, 'k' || n % 3 AS k FROM generate_series(1, 300000) AS g(n);
        COPY t TO 't.parquet' (COMPRESSION zstd)\`);
      const answers = [crossOriginIsolated];
      for (const [mode, table] of [['compiled', 't'], ['interpreted', 't'], ['compiled', "'t.parquet'"]]) {
        const sql = \`SELECT upper(k), sum(n) FROM \${table} WHERE n > 3 AND k ~ '[01]$' GROUP BY k ORDER BY k\`;
        answers.push((await db.query(sql, [], { mode })).rows().join(' '));
      }
      await db.close();
      return answers;`);
    expect(answers).toEqual([true, ...Array(3).fill('K0,15000149997 K1,14999949999')]);
  });
});
