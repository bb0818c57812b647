import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { useChromium } from './fixture.ts';

const chromium = useChromium();
let command: ChildProcessWithoutNullStreams;
let url: string;

beforeAll(async () => {
  command = spawn(process.execPath, ['dist/node/cli.js', 'playground', '--port', '0']);
  url = String(await once(command.stdout, 'data')).trim();
});
afterAll(() => void command.kill());

const idle = (page: Page) => page.waitForSelector('body[aria-busy=false]');
const textsOf = (page: Page, selector: string) => page.locator(selector).allTextContents();

async function open(): Promise<Page> {
  const page = await chromium.visit(url);
  await idle(page);
  return page;
}

async function run(page: Page, sql: string): Promise<void> {
  await page.getByRole('textbox', { name: 'SQL' }).fill(sql);
  await page.keyboard.press('Control+Enter');
  await idle(page);
}

test('by keyboard: generate SSB, and see the result, the pipelines, their code, the formats and the chart', async () => {
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const page = await open();
  await page.selectOption('#scale', '0.01');
  await page.getByRole('button', { name: 'Generate SSB' }).press('Enter');
  await idle(page);
  expect(await textsOf(page, '#result th')).toEqual(['revenueBIGINT', 'd_yearINTEGER', 'p_brand1VARCHAR']);
  expect(await page.locator('details[open] li', { hasText: 'lo_discount' }).textContent()).toMatch(/bitpack:4.*×/);
  expect(await page.textContent('#race')).toMatch(/^Compiled[\d.]+ ms.*Interpreted[\d.]+ ms/);
  expect(await page.locator('.graph path').count()).toBe(4);

  await page.getByRole('button', { name: /scan\s*lineorder/ }).press('Enter');
  expect(await page.textContent('#formats')).toContain('lo_revenue');
  await page.waitForSelector('#wat .simd');
  await page.getByRole('button', { name: /^Pipeline 1/ }).press('Space');
  expect(await page.textContent('#wat-summary')).toContain('Pipeline 1');
  expect(await page.textContent('#formats')).not.toContain('lo_revenue');
});

test('a dropped CSV is queried, shown as text, and still there after a reload', async () => {
  const page = await open();
  const markup = '<img src=x onerror=alert(1)>';
  const dataTransfer = await page.evaluateHandle((markup) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([`<b>town</b>,people\n${markup},3\nOslo,4\n`], "Bo's towns.csv"));
    return transfer;
  }, markup);
  await page.dispatchEvent('#editor', 'drop', { dataTransfer });
  await idle(page);
  expect(await textsOf(page, '#result td')).toEqual([markup, '3', 'Oslo', '4']);
  expect(await page.locator('main img, main b').count()).toBe(0);

  await page.reload();
  await idle(page);
  await run(page, 'SELECT sum(people) FROM bo_s_towns');
  expect(await textsOf(page, '#result td')).toEqual(['7']);

  await page.getByRole('textbox', { name: 'SQL' }).fill('SELECT ');
  await page.keyboard.type('town');
  await page.getByRole('option', { name: '<b>town</b>' }).click();
  expect(await page.getByRole('textbox', { name: 'SQL' }).textContent()).toBe('SELECT "<b>town</b>"');
});

test('a script writes only once, an error is pointed at, and a long query can be cancelled', async () => {
  const page = await open();
  await run(page, "CREATE TABLE t (s TEXT); INSERT INTO t VALUES ('a;b'); -- c;\nSELECT * FROM t;");
  await run(page, 'WITH x AS (SELECT s FROM t) INSERT INTO t SELECT s FROM x');
  await run(page, 'SELECT s FROM t');
  expect(await textsOf(page, '#result td')).toEqual(['a;b', 'a;b']);

  await run(page, 'SELECT 1; SELECT nope FROM t');
  expect(await page.textContent('#error')).toContain('"nope"');
  expect(await page.evaluate(() => String(getSelection()))).toBe('nope');

  const editor = page.getByRole('textbox', { name: 'SQL' });
  await editor.fill('SELECT max(i % j) FROM generate_series(1, 1000000) a(i), generate_series(1, 1000000) b(j)');
  await page.click('#run');
  await page.click('#cancel');
  await idle(page);
  expect(await page.textContent('#error')).toBe('Cancelled.');
});
