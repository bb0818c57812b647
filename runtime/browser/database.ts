import { SinterError } from '../../ir/errors.ts';
import { checkOptions, OPEN_RULES } from '../option-rules.ts';
import type { OpenOptions } from '../options.ts';
import { locateAssets } from './assets.ts';
import { Channel } from './channel.ts';
import { Connection } from './connection.ts';
import { Line } from './line.ts';
import { DATABASE } from './protocol.ts';

/** The page's stand-in for a Database, which lives in a worker of its own. */
export class Database extends Connection {
  static async open(path?: string, options: OpenOptions = {}): Promise<Database> {
    checkOptions(options, OPEN_RULES);
    const assets = locateAssets();
    const channel = new Channel(new Line(assets.engine), DATABASE);
    try {
      await channel.call('open', assets, path, channel.lend(options).sent);
      return new Database(channel, options.onNotice);
    } catch (error) {
      channel.line.end(new SinterError('CLOSED', 'the database is closed'));
      throw error;
    }
  }
}
