import type { Route } from 'playwright-core';
import { expect, test } from 'vitest';
import { SSB_QUERIES } from '../../ssb/queries.ts';
import { PlaygroundPage } from './playground-page.ts';

// Running scripts, getting data in, and the compiler's panels.

const playground = new PlaygroundPage();
const { idle, textsOf, cells } = playground;

const ENDLESS = 'SELECT max(i % j) FROM generate_series(1, 1000000) a(i), generate_series(1, 1000000) b(j)';

test('by keyboard: generate SSB, and see the result, the pipelines, their code, the formats and the race', async () => {
  const { page, server } = playground;
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  await page.selectOption('#scale', '0.01');
  await page.getByRole('button', { name: 'Generate SSB' }).press('Enter');
  await idle();
  expect(await textsOf('#result th')).toEqual(['revenueBIGINT', 'd_yearINTEGER', 'p_brand1VARCHAR']);
  expect(await page.locator('.table[open] .column', { hasText: 'lo_discount' }).textContent()).toMatch(/bitpack:4.*×/);
  expect(await page.textContent('#race')).toMatch(/^Compiled[\d.]+ ms.*Interpreted[\d.]+ ms/);

  await page.getByRole('button', { name: /scan\s*lineorder/ }).press('Enter');
  expect(await page.textContent('#formats')).toContain('lo_revenue');
  await page.waitForSelector('#wat .simd');
  await page.getByRole('button', { name: /^Pipeline 1/ }).press('Space');
  expect(await page.textContent('#wat-summary')).toContain('Pipeline 1');
  expect(await page.textContent('#formats')).not.toContain('lo_revenue');
});

test('a dictionary code is shown with its value', async () => {
  expect(await playground.page.textContent('#pipelines')).toMatch(/s_region = \d, the code of 'AMERICA'/);
});

test("a repeated run shows the time of compiling the query's module, and not that of finding it", async () => {
  const { page } = playground;
  // This moves the page's clock on by an hour whenever the page compiles a module.
  await page.evaluate(() => {
    const [{ compile }, now] = [WebAssembly, performance.now.bind(performance)];
    WebAssembly.compile = (bytes) => {
      performance.now = () => now() + 3_600_000;
      WebAssembly.compile = compile;
      return compile(bytes);
    };
  });
  await playground.press('Run Ctrl ↵');
  expect(await page.textContent('#race')).toMatch(/compiling anew take 3,6\d\d s/);
});

test.for([1920, 1280, 390])('at %i px no arrow crosses a card, and each ends at one that reads', async (width) => {
  const { page } = playground;
  await page.setViewportSize({ width, height: 800 });
  if (width === 1920) await playground.run(SSB_QUERIES['q4.1']);
  const survey = () =>
    page.evaluate(() => {
      const cards = [...document.querySelectorAll<HTMLElement>('.pipeline')];
      const cardAt = (x: number, y: number) =>
        cards.find(({ offsetLeft: left, offsetTop: top, offsetWidth, offsetHeight }) => {
          return x > left && x < left + offsetWidth && y > top + 1 && y < top + offsetHeight - 1;
        });
      const paths = [...document.querySelectorAll<SVGPathElement>('.graph path')];
      const faulty = paths.filter((path) => {
        const points = Array.from({ length: 201 }, (_, at) =>
          path.getPointAtLength((path.getTotalLength() * at) / 200),
        );
        const from = cardAt(points[0].x, points[0].y - 4);
        const store = from?.querySelector('[data-verb=build] .clipped, [data-verb=group] .clipped')?.textContent;
        const to = cardAt(points[200].x - 4, points[200].y + 12)?.textContent ?? '';
        return (
          points.some(({ x, y }) => cardAt(x, y)) || !new RegExp(`(probe|read| in )${store?.split(' ')[0]}`).test(to)
        );
      });
      return { unlinked: cards.length - paths.length, faulty: faulty.length };
    });
  await expect.poll(survey, { timeout: 20_000 }).toEqual({ unlinked: 1, faulty: 0 });
});

test('a narrow page stays at the editor, on a run and on load, and is no wider than the screen', async () => {
  const { page } = playground;
  const place = () =>
    page.evaluate(async () => {
      for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
      return [scrollY, document.documentElement.scrollWidth];
    });
  await playground.run('SELECT sum(lo_revenue) FROM lineorder WHERE lo_discount < 3');
  expect(await place()).toEqual([0, 390]);
  await playground.editor.fill('');
  await page.setViewportSize({ width: 1000, height: 700 });
  await playground.reload();
  expect(await page.textContent('#wat-summary')).toContain('Pipeline');
  expect(await place()).toEqual([0, 1000]);
  await page.setViewportSize({ width: 1440, height: 900 });
  await playground.press('Enlarge');
});

test('a script writes only once, even after a double click', async () => {
  const { page, editor } = playground;
  await playground.run("CREATE TABLE t (s TEXT); INSERT INTO t VALUES ('a;b'); -- c;\nSELECT * FROM t;");
  await editor.fill("INSERT INTO t VALUES ('c')");
  await page.dblclick('#run', { delay: 150 });
  await idle();
  await playground.run('SELECT s FROM t');
  expect(await cells()).toEqual(['a;b', 'c']);
});

test('a run takes its text when it is asked for, and Cancel stops all that waits', async () => {
  const { page, editor } = playground;
  await playground.start(ENDLESS);
  await page.getByText(/Running pipeline \d of \d/).waitFor();
  await page.keyboard.press('Control+Enter');
  await playground.start("INSERT INTO t VALUES ('queued')");
  await editor.fill('delete from t ');
  await playground.press('Cancel');
  expect(await page.textContent('#error')).toBe('Cancelled.');

  const held = new Promise<Route>((resolve) => page.route('**/held.csv', resolve, { times: 1 }));
  await playground.start(`FROM '${playground.server.url}held.csv'`);
  await playground.start('SELECT s FROM t');
  await editor.fill('delete from t ');
  await (await held).fulfill({ body: 'a\n1\n' });
  await idle();
  expect(await cells()).toEqual(['a;b', 'c']);
});

test('an open transaction is shown, takes in no file, and can be committed', async () => {
  const { page } = playground;
  await playground.run("BEGIN; INSERT INTO t VALUES ('d')");
  expect(await page.locator('header').innerText()).toMatch(/A transaction is open/);
  expect(await page.locator('header').innerText()).not.toMatch(/Tables are kept/);
  await playground.open({ 'late.csv': 'a\n1\n' });
  expect(await page.textContent('#error')).toMatch(/^late.csv was not loaded: a transaction is open/);
  await playground.press('Commit');
  expect(await page.locator('header').innerText()).toMatch(/Tables are kept/);
  await playground.open({ 'late.csv': 'a\n1\n' });
  await playground.reload();
  await playground.run('SELECT count(*) FROM t, late');
  expect(await cells()).toEqual(['3']);
});

test('a bad file stops no other, all notices stay, and it can be read with options', async () => {
  const { page } = playground;
  await playground.open({
    'days.csv': 'day\n01/02/2024\n03/04/2024\n',
    'ragged.csv': `a,b\n${'1,2\n'.repeat(50)}3\n`,
    'broken.parquet': 'PAR1',
    'good.csv': 'n\n7\n',
  });
  expect(await textsOf('#error p')).toEqual([
    expect.stringMatching(/^ragged.csv was not loaded: .*null_padding/s),
    expect.stringMatching(/^broken.parquet was not loaded/),
  ]);
  expect(await page.textContent('#notices')).toContain('days.csv');
  expect(await cells()).toEqual(['7']);
  await playground.run("SELECT count(*), count(b) FROM read_csv('ragged.csv', null_padding = true)");
  expect(await cells()).toEqual(['51', '50']);
});

test('a dropped CSV is shown as text', async () => {
  const { page } = playground;
  const markup = '<img src=x onerror=alert(1)>';
  const dataTransfer = await page.evaluateHandle((markup) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([`<b>town</b>,people\n${markup},3\n${markup},4\n`], "Bo's <b>towns.csv"));
    return transfer;
  }, markup);
  await page.dispatchEvent('#editor', 'drop', { dataTransfer });
  await idle();
  expect(await cells()).toEqual([markup, '3', markup, '4']);
  await page.locator('.table[open] .column summary').first().click();
  await page.waitForSelector('.common');
  expect(await page.locator('main img, main b').count()).toBe(0);
});

test('a browser that refuses a shared memory of 4 GiB is asked for less', async () => {
  const { page } = playground;
  const refusal = `
    WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
      construct(Memory, [limits]) {
        if (!limits.shared || limits.maximum <= 8192) return new Memory(limits);
        console.info('refused');
        throw new RangeError('could not allocate memory');
      },
    });`;
  await page.context().route('**/engine.js', async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: refusal + (await response.text()) });
  });
  await Promise.all([page.waitForEvent('console', (message) => message.text() === 'refused'), playground.reload()]);
  await playground.run('SET mode = compiled; SELECT count(DISTINCT n % 1000) FROM generate_series(1, 500000) AS g(n)');
  expect(await cells()).toEqual(['1000']);
});
