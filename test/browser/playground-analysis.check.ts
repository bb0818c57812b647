import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { parquetReadObjects } from 'hyparquet';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { serveFolders } from '../../cli/static-server.ts';
import { PlaygroundPage } from './playground-page.ts';

// What an analyst does with the page: results, charts, files, and help with writing SQL.

const playground = new PlaygroundPage();
const { idle, textsOf, cells } = playground;

beforeAll(async () => {
  await playground.press('Enlarge');
  await playground.run(`
    CREATE TABLE "odd sales" AS FROM (VALUES ('north', 120.5::DOUBLE), ('south', 80), ('north', NULL)) v("Sales Region", total);
    CREATE VIEW north AS SELECT total FROM "odd sales" WHERE "Sales Region" = 'north'`);
});

const downloadAs = (format: string) =>
  playground.downloadOf(async () => {
    await playground.press('Download');
    await playground.press(format);
  });

test('a result is copied for a spreadsheet, with its texts as texts', async () => {
  const { page } = playground;
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await playground.run(`SELECT '=1+1' AS "@a", E'x\\ty' AS b, -2 AS c, NULL AS d, 0.1::DOUBLE + 0.2 AS e`);
  await playground.press('Copy');
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
    `'@a\tb\tc\td\te\n'=1+1\t"x\ty"\t-2\t\t0.30000000000000004\n`,
  );
});

test('all the rows that are shown are downloaded, as CSV, JSON and Parquet', async () => {
  await playground.run(`
    SELECT n, random() AS r, '=A1' AS f, [n, 2] AS l, DATE '2024-02-29' AS d, 1.50 AS x
    FROM generate_series(1, 20000) AS g(n) ORDER BY n`);
  const shown = Number((await cells())[1]);
  const csv = await downloadAs('CSV, safe in a spreadsheet');
  const lines = String(csv.bytes).trimEnd().split('\n');
  expect([csv.name, lines.length, lines[0]]).toEqual(['result.csv', 20_001, 'n,r,f,l,d,x']);
  expect(lines[20_000]).toMatch(/^20000,[^,]+,'=A1,"\[20000, 2\]",2024-02-29,1.50$/);
  expect(String((await downloadAs('CSV, exact text')).bytes)).toContain(',=A1,');

  const json = JSON.parse(String((await downloadAs('JSON')).bytes));
  expect([json.length, json[0]]).toEqual([
    20_000,
    { n: 1, r: expect.closeTo(shown, 10), f: '=A1', l: [1, 2], d: '2024-02-29', x: 1.5 },
  ]);
  const parquet = await parquetReadObjects({ file: new Uint8Array((await downloadAs('Parquet')).bytes).buffer });
  expect(parquet.map(({ r }) => r)).toEqual(json.map(({ r }: { r: number }) => r));
});

test('a result of any type, or of no rows, can be downloaded', async () => {
  const row = `SELECT INTERVAL '1 day' AS a, '{"k": 1}'::JSON AS b, MAP {'k': {'x': 1}} AS c, 'a'::BLOB AS a, 2::DECIMAL(38,0) AS e`;
  await playground.run(row);
  expect(JSON.parse(String((await downloadAs('JSON')).bytes))).toEqual([
    { a: '1 day', b: { k: 1 }, c: { k: { x: 1 } }, a_2: '\\x61', e: 2 },
  ]);
  await playground.run(`${row} WHERE false`);
  expect(String((await downloadAs('CSV, exact text')).bytes)).toBe('a,b,c,a_2,e\n');
});

test('a result that is too large to hold is found anew for its download', async () => {
  const { page } = playground;
  const others = Array.from({ length: 199 }, (_, at) => `true AS c${at}`);
  await playground.run(`SELECT n, ${others} FROM generate_series(1, 400000) AS g(n)`);
  expect(await page.textContent('#result-summary')).toMatch(/^First [23]\d\d,\d{3} of 400,000 rows/);
  const file = new Uint8Array((await downloadAs('Parquet')).bytes).buffer;
  const rows = await parquetReadObjects({ file, columns: ['n', 'c198'] });
  expect([rows.length, rows.findIndex(({ n, c198 }, at) => Number(n) !== at + 1 || !c198)]).toEqual([400_000, -1]);
});

test('COPY TO delivers its file, or its folder as an archive, and leaves it for SQL until it is deleted', async () => {
  const file = await playground.downloadOf(() => playground.run("COPY (SELECT 4 AS n) TO 'out.csv'; FROM 'out.csv'"));
  expect([file.name, String(file.bytes), await cells()]).toEqual(['out.csv', 'n\n4\n', ['4']]);
  const folder = await playground.downloadOf(() =>
    playground.run("COPY (SELECT 'a' AS k, 1 AS n) TO 'parts' (FORMAT csv, PARTITION_BY k)"),
  );
  expect([folder.name, Object.keys(unzipSync(folder.bytes))]).toEqual(['parts.zip', ['parts/k=a/data_0.csv']]);
  await playground.press('Delete out.csv');
  expect(await textsOf('#files .link')).toEqual(['parts']);
});

test('the grid scrolls through all rows, by scroll bar, wheel and keys', async () => {
  const { page } = playground;
  await playground.run('SELECT n FROM generate_series(1, 1000000) AS g(n)');
  expect(await page.textContent('#result-summary')).toMatch(/^1,000,000 rows/);
  await page.locator('.grid').evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
  const last = page.getByRole('cell', { name: '1000000' });
  await last.waitFor();
  const [cell, grid] = [await last.boundingBox(), await page.locator('.grid').boundingBox()];
  expect(Number(cell?.y) + Number(cell?.height)).toBeLessThanOrEqual(Number(grid?.y) + Number(grid?.height));
  for (const key of ['Home', 'ArrowDown']) await page.locator('.grid').press(key);
  expect((await cells())[0]).toBe('2');
  await page.locator('.grid').hover();
  await page.mouse.wheel(0, 72);
  await page.waitForSelector('tr[data-row="5"]:first-child');
});

test('the grid can be enlarged', async () => {
  const area = async () => {
    const box = await playground.page.locator('.grid').boundingBox();
    return Number(box?.width) * Number(box?.height);
  };
  await playground.run('SHOW threads');
  const enlarged = await area();
  await playground.press('Shrink');
  expect(enlarged).toBeGreaterThan(2 * (await area()));
  await playground.press('Enlarge');
});

test('numbers stand with their points aligned and without noise, and exactly on a double click', async () => {
  const { page } = playground;
  await playground.run('FROM (VALUES (222.39999999999998::DOUBLE), (7), (0.125), (1234567890123456)) AS v(x)');
  expect(await cells()).toEqual(['222.4', '7', '0.125', '1234567890123456']);
  const points = await page.locator('#result td').evaluateAll((all) =>
    all.map(({ firstChild: text }) => {
      const range = new Range();
      if (text) range.setStart(text, 0);
      if (text) range.setEnd(text, String(text.textContent).split('.')[0].length);
      return range.getBoundingClientRect().right;
    }),
  );
  expect(Math.max(...points) - Math.min(...points)).toBeLessThan(1.5);
  await page.getByRole('cell', { name: '222.4' }).dblclick();
  expect(await page.textContent('#inspector pre')).toBe('222.39999999999998');
});

test('nested values and JSON unfold', async () => {
  const { page } = playground;
  await playground.run(`SELECT {'tags': ['<b>a</b>', 'z'], 'n': 1} AS s, '{"k": {"id": 12345678901234567890}}' AS j`);
  for (const [column, leaves] of [['1<b>a</b>', '2z', 'n1'], ['id12345678901234567890']].entries()) {
    await page.locator('.unfold').nth(column).click();
    await page.click('#inspector summary');
    await page.waitForSelector('#inspector details .leaf');
    expect(await textsOf('#inspector .leaf')).toEqual(leaves);
  }
});

test('one click fetches Plot and draws a chart that suits the result', async () => {
  const { page } = playground;
  const isFetched = () => page.evaluate(() => performance.getEntries().some(({ name }) => name.endsWith('/chart.js')));
  const marks = async (selector: string) => {
    await page.waitForSelector(selector, { state: 'attached' });
    return page.locator(selector).count();
  };
  await playground.run(
    "FROM (VALUES ('<b>n</b>', 'red', 3), ('<b>n</b>', 'url(x)', 2), ('s', 'red', 1)) AS v(a, b, n)",
  );
  expect(await isFetched()).toBe(false);
  await playground.press('Chart');
  expect(await marks('[aria-label=bar] rect')).toBe(3);
  expect(await isFetched()).toBe(true);
  expect(await textsOf('[aria-label="y-axis tick label"] text')).toEqual(['<b>n</b>', 's']);
  expect(await page.locator('.canvas b, .canvas [fill=red], .canvas [fill^=url]').count()).toBe(0);

  await playground.run(
    "SELECT TIMESTAMPTZ '2024-01-01' + n * INTERVAL '1 hour' AS at, n * n FROM generate_series(1, 99) g(n)",
  );
  expect(await marks('[aria-label=line] > path')).toBe(1);
  await page.selectOption('.choices [name=mark]', 'dots');
  expect(await marks('[aria-label=dot] circle')).toBe(99);
  await playground.run('SELECT n % 50 FROM generate_series(1, 999) g(n)');
  expect(await marks('[aria-label=rect] rect')).toBeGreaterThan(4);
  await playground.press('Rows');
});

test('the side panel has views, types, and a summary of each column', async () => {
  const { page } = playground;
  expect(await page.textContent('[data-table=north] > summary')).toBe('northview');
  const table = page.locator('[data-table="odd sales"]');
  await table.locator('> summary').click();
  expect(await table.locator('.type').allTextContents()).toEqual(['VARCHAR', 'DOUBLE']);
  for (const column of await table.locator('.column summary').all()) await column.click();
  await table.getByText('Median').waitFor();
  await idle();
  expect(await table.locator('.statistics').allTextContents()).toEqual([
    'Distinct2NULL0LeastnorthGreatestsouthCommonestnorth2',
    'Distinct2NULL1Least80Greatest120.5Mean100.25Median100.25',
  ]);
});

test('the side panel marks what is temporary', async () => {
  await playground.run('CREATE TEMP TABLE scratch AS SELECT 1 AS n; CREATE VIEW on_scratch AS FROM scratch');
  const marked = playground.page.locator('.table', { has: playground.page.locator('.warning:text-is("temporary")') });
  expect(await marked.evaluateAll((all) => all.map(({ dataset }) => dataset.table))).toEqual(['scratch', 'on_scratch']);
});

test('a table of another schema is listed, and can be shown', async () => {
  await playground.run('CREATE SCHEMA "My Lab"; CREATE TABLE "My Lab".t AS SELECT 5 AS n');
  await playground.page.click('[data-table="My Lab.t"] > summary');
  await playground.page.click('[data-table="My Lab.t"] > .link');
  await idle();
  expect(await cells()).toEqual(['5']);
});

test.for([
  ['date_tr', 'date_trunc', 'date_trunc('],
  ['"sales r', '"Sales Region"', '"Sales Region"'],
  ['odd', 'odd sales', '"odd sales"'],
  ["'par", "'parts'", "'parts'"],
])('%s is completed', async ([typed, offered, completed]) => {
  const { page, editor } = playground;
  await editor.fill('SELECT ');
  await page.keyboard.type(typed);
  await page.getByRole('option', { name: offered }).first().click();
  expect(await editor.textContent()).toBe(`SELECT ${completed}`);
});

test.for([
  ['SELECT 1;\nSELECT "no pe" FROM north', /^Line 2, column 8: .*"no pe"/, '"no pe"'],
  ['SELECT 1 +  ', /^Line 1, column 10: syntax error/, '+'],
  ['SELECT 1;\n\nSELECT 1 / (total::INT - 80) FROM "odd sales"; SELECT 2', /^Line 3.*division by zero/, '1 / '],
] as const)('the error of %j has a place', async ([sql, message, marked]) => {
  await playground.run(sql);
  expect(await playground.page.textContent('#error')).toMatch(message);
  expect((await textsOf('.fault')).join('')).toContain(marked);
});

test('a URL is opened as a table, and a failure to open one is shown', async () => {
  const { page, chromium } = playground;
  await writeFile(join(chromium.folder, 'prices.txt'), 'item,price\ntea,3\n');
  const server = await serveFolders({ '/': chromium.folder }, 0, { 'Access-Control-Allow-Origin': '*' });
  onTestFinished(() => server.close());
  const open = async (name: string) => {
    await playground.press('Open a URL');
    await page.getByRole('textbox', { name: 'URL' }).fill(server.url + name);
    await playground.press('Load');
  };
  await open('prices.txt');
  expect([await cells(), await playground.editor.textContent()]).toEqual([
    ['tea', '3'],
    'SELECT * FROM prices LIMIT 100',
  ]);
  await open('absent.csv');
  expect(await page.textContent('#error')).toContain('absent.csv');
  // The browser logs the request that failed.
  playground.errors.splice(0);
});

test("the history, the editor's text and the theme survive a reload, which runs nothing", async () => {
  const { page, editor } = playground;
  await playground.run("SELECT '<b>earlier</b>'");
  await editor.fill('DROP VIEW north');
  await playground.press('Light / dark');
  await playground.reload();
  expect(await editor.textContent()).toBe('DROP VIEW north');
  expect(await page.locator('[data-table=north]').count()).toBe(1);
  expect(await page.evaluate(() => getComputedStyle(document.body).colorScheme)).toBe('dark');
  await playground.press('History');
  await page.getByRole('button', { name: '<b>earlier</b>' }).click();
  expect(await editor.textContent()).toBe("SELECT '<b>earlier</b>'");
  await playground.press('History');
  expect((await textsOf('#history-menu code'))[0]).toBe('DROP VIEW north');
});
