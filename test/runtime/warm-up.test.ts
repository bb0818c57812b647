import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { nodePlatform } from '../../runtime/platform/node/host.ts';
import { Rehearsal } from '../../runtime/warm-up/rehearsal.ts';
import { QUERIES, SET_UP } from '../../runtime/warm-up/rehearsal-script.ts';
import { WarmUp } from '../../runtime/warm-up/warm-up.ts';

test('every statement of the rehearsal runs', async () => {
  const rehearsal = new Rehearsal(nodePlatform);
  let steps = 1;
  while (await rehearsal.step()) steps++;
  expect(steps).toBe(SET_UP.length + 1 + QUERIES.length);
});

describe('warming up', () => {
  beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
  afterEach(() => void vi.useRealTimers());

  function open({ rows = 1e6, limit = 2 ** 32, backing = undefined, mode = 'auto', fails = false } = {}) {
    const log = [];
    const rehearsal = {
      isOver: false,
      async step() {
        this.isOver = log.push('step') === 4;
      },
    };
    const host = {
      storage: { largestRowCount: rows, memory: { limit, backing } },
      platform: nodePlatform,
      async compiler() {
        log.push('fetch');
        if (fails) throw new Error('no compiler');
      },
    };
    const warmUp = new WarmUp(host, rehearsal);
    warmUp.opened(mode);
    const after = (milliseconds) => vi.advanceTimersByTimeAsync(milliseconds).then(() => log.join(' '));
    return { warmUp, after };
  }

  test('an idle database with a large table fetches the compiler, rehearses, and then sets no timer', async () => {
    expect(await open().after(1000)).toBe('fetch step step step');
    expect(vi.getTimerCount()).toBe(0);
  });

  test.for([{ rows: 1000 }, { mode: 'interpreted' }, { limit: 2 ** 24 }])('there is none with %j', async (options) => {
    expect(await open(options).after(1000)).toBe('');
  });

  test('nothing starts beside the first query, and only the fetch beside later ones', async () => {
    const { warmUp, after } = open();
    const end = warmUp.begin(false, 'auto');
    expect(await after(1000)).toBe('');
    end();
    const endNext = warmUp.begin(false, 'auto');
    expect(await after(1000)).toBe('fetch');
    endNext();
    expect(await after(1000)).toBe('fetch step step step');
  });

  test.for([
    [1000, '', ''],
    [1e6, 'fetch', 'fetch step step step'],
  ])('a file of %i rows is followed by "%s" at once, and by "%s" in a long pause', async ([rows, soon, later]) => {
    const { warmUp, after } = open({ rows: 0 });
    const end = warmUp.begin(false, 'auto');
    warmUp.openedFiles(rows);
    expect(await after(1000)).toBe('');
    end();
    expect(await after(900)).toBe(soon);
    warmUp.begin(false, 'auto')();
    expect(await after(900)).toBe(soon);
    expect(await after(900)).toBe(later);
  });

  test('a long load rehearses in memory, and only fetches for a file', async () => {
    const [memory, file] = [open({ rows: 0 }), open({ rows: 0, backing: {} })];
    for (const { warmUp } of [memory, file]) warmUp.begin(true, 'auto');
    expect(await memory.after(150)).toBe('');
    expect([await memory.after(1000), await file.after(0)]).toEqual(['fetch step step step', 'fetch']);
  });

  test('closing ends it, and so does a failure, in silence', async () => {
    const closed = open();
    closed.warmUp.close();
    expect([await closed.after(1000), await open({ fails: true }).after(1000)]).toEqual(['', 'fetch']);
  });
});
