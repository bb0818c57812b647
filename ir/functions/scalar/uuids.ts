import type { Preparation } from '../../prebuilt/function.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { refuseResult } from '../../prebuilt/time-function.ts';
import { INTEGER, TIMESTAMPTZ, UUID } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { between, direct } from '../operation.ts';

/** Each thread draws its bits from the host's secure generator, into a pool of which so many bytes are `left`. */
export const RANDOM_POOL = { left: 0, clock: 8, bytes: 16, size: 16 + 4096 } as const;

const POOL: Preparation = { scratchBytes: RANDOM_POOL.size };

const generator = (name: string) =>
  prebuiltOperation(
    { set: 'formats', name, parameters: [], result: 'i128', prepare: () => POOL },
    { total: true, volatile: true },
  );

export const RANDOM_UUID = generator('random_uuid');
export const TIME_ORDERED_UUID = generator('uuidv7');

export const UUID_VERSION = prebuiltOperation(
  { set: 'formats', name: 'uuid_version', parameters: ['i128'], result: 'i32' },
  between(0, 15),
);

export const UUID_TIME = prebuiltOperation(
  { set: 'formats', name: 'uuid_time', parameters: ['i128'], result: 'i64', otherwise: refuseResult },
  { yieldsNull: true },
);

export const UUIDS: readonly ScalarEntry[] = [
  {
    names: ['gen_random_uuid', 'uuid', 'uuidv4'],
    description: 'A random UUID, of version 4.',
    example: ['substr(gen_random_uuid()::text, 15, 1)', '4'],
    overloads: [direct([], UUID, RANDOM_UUID)],
  },
  {
    names: ['uuidv7'],
    description: 'A UUID that starts with the time in milliseconds, and goes on at random.',
    example: ['uuid_extract_version(uuidv7())', '7'],
    overloads: [direct([], UUID, TIME_ORDERED_UUID)],
  },
  {
    names: ['uuid_extract_version'],
    description: "A UUID's version.",
    example: ['uuid_extract_version(uuid())', '4'],
    overloads: [direct([UUID], INTEGER, UUID_VERSION)],
  },
  {
    names: ['uuid_extract_timestamp'],
    description: 'The time in a UUID of version 7; NULL for any other.',
    example: ["uuid_extract_timestamp('018f85e0-2d40-7000-8000-000000000000')::date", '2024-05-17'],
    overloads: [direct([UUID], TIMESTAMPTZ, UUID_TIME)],
  },
];
