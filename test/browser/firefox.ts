import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll } from 'vitest';

// Playwright drives only its own build of Firefox, so these few commands go to geckodriver, by WebDriver.

const { GECKODRIVER = 'geckodriver', FIREFOX } = process.env;

export const hasFirefox = spawnSync(GECKODRIVER, ['--version']).status === 0;

/** Gives the checks of one file a headless Firefox. */
export function useFirefox() {
  let driver: ChildProcess | undefined;
  let address = '';

  async function send(path: string, body: object, method = 'POST') {
    const { value } = await (
      await fetch(address + path, {
        method,
        headers: { 'Content-Type': 'application/json' },
        body: JSON.stringify(body),
      })
    ).json();
    if (value?.error) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }

  beforeAll(async () => {
    const started = spawn(GECKODRIVER, ['--host', '127.0.0.1', '--port', '0'], { stdio: ['ignore', 'pipe', 'ignore'] });
    driver = started;
    for await (const line of createInterface(started.stdout)) {
      address = `http://${/Listening on (\S+)/.exec(line)?.[1]}`;
      if (line.includes('Listening on')) break;
    }
    started.stdout.resume();
    const options = { 'moz:firefoxOptions': { binary: FIREFOX, args: ['-headless'] }, timeouts: { script: 120_000 } };
    address += `/session/${(await send('/session', { capabilities: { alwaysMatch: options } })).sessionId}`;
  });
  afterAll(() => send('', {}, 'DELETE').finally(() => driver?.kill()));

  const find = async (value: string) => Object.values(await send('/element', { using: 'css selector', value }))[0];
  return {
    visit: (url: string): Promise<void> => send('/url', { url }),
    /** Runs the body of an asynchronous function in the page. */
    evaluate: (body: string): Promise<unknown> =>
      send('/execute/sync', { script: `return (async () => { ${body} })()`, args: [] }),
    click: async (selector: string): Promise<void> => send(`/element/${await find(selector)}/click`, {}),
    type: async (selector: string, text: string): Promise<void> =>
      send(`/element/${await find(selector)}/value`, { text }),
  };
}
