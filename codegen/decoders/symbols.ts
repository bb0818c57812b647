import type { Dictionary } from '../../ir/formats/encoded.ts';
import { codesFor, telltaleCodes } from '../../storage/internal/encodings/symbols/search.ts';
import { symbolTableOf } from '../../storage/internal/encodings/symbols/symbol-table.ts';
import { MAX_SYMBOL_BYTES } from '../../storage/kernels/symbols.ts';
import type { RunTimeValue } from '../abi/run.ts';
import { numberOf, type RowNumber } from '../lanes/row.ts';
import { LINE_BYTES, sweepLines } from '../lanes/sweep.ts';
import { equal } from '../values/compare.ts';
import { asI32, Text } from '../values/native.ts';
import { allocateText, type CodedText, textIsPassing } from '../values/text.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';
import { addressOf, type Decoder, type FormatNode } from './decoder.ts';
import { expandPrefix, LENGTH_TABLE_BYTES, sumLengths, tabulateLengths } from './modules/symbol-lengths.ts';
import { byteSet, EXPANSION_SLACK, expandSymbols, hasAnyOf } from './modules/symbol-routines.ts';

/** Room for decoded text is taken from the arena in pieces of at least this size, so that many texts share one. */
const ROOM_BYTES = 2 ** 14;

/** Codes are swept into the cache by stretches of this size, if the stretch before had between so many reads. */
const [STRETCH_BYTES, FEWEST_READS, MOST_READS] = [2 ** 15, 20, 500];

/** Text is decoded into the morsel's arena, and only if a test on its codes does not settle the matter. */
export function symbols(part: FormatNode<'symbols'>): Decoder {
  const { kernel, name, segment, encoded } = part;
  const { code } = kernel;
  const ends = part.part('ends', 'i32');
  const address = addressOf(part);
  const table = kernel.input(`${name}.symbols`, (run) => segment(run).dictionary());
  const cursor = (role: string, initial: number) =>
    code.inPrologue(() => code.variable(`${name}.${role}`, i32(initial)));

  /** Bytes that follow from a constant and the symbols. They are worked out once for each table of symbols. */
  function translated(text: RunTimeValue<string>, translate: (symbols: Dictionary, text: string) => Uint8Array): Text {
    const known = new WeakMap<Dictionary, { text: string; bytes: Uint8Array }>();
    const bytes: RunTimeValue<Uint8Array> = (run) => {
      const [{ dictionary }, wanted] = [encoded(run), text(run)];
      const latest = known.get(dictionary);
      const result = latest?.text === wanted ? latest.bytes : translate(dictionary, wanted);
      known.set(dictionary, { text: wanted, bytes: result });
      return result;
    };
    return new Text(
      kernel.input(`${name}.wanted`, (run) => run.group.place(bytes(run))),
      kernel.input(`${name}.wanted.length`, (run) => bytes(run).length),
    );
  }

  /** After a selective filter each text is a miss, unless the processor has been led through the lines in order. */
  function sweeper(): (codes: I32) => void {
    const [stretchEnd, reads] = [cursor('stretch.end', 0), cursor('stretch.reads', 0)];
    const end = kernel.input(`${name}.end`, (run) => segment(run).address() + segment(run).bytes);
    return (codes) => {
      reads.set(reads.add(1));
      code.when(codes.geU(stretchEnd), () => {
        code.when(reads.sub(FEWEST_READS).leU(MOST_READS - FEWEST_READS), () => {
          const bytes = code.let('stretch', end.sub(codes).min(STRETCH_BYTES).max(0));
          kernel.call(sweepLines, codes, bytes, bytes.divU(LINE_BYTES));
        });
        stretchEnd.set(codes.add(STRETCH_BYTES));
        reads.set(i32(0));
      });
    };
  }

  /** Starts a pass that finds each row's codes. They start where those of the row before it end. */
  function locator(): (row: RowNumber) => Text {
    const readEnd = (ends.stepper ?? ends.reader)();
    const [at, start, end] = [cursor('row', -1), cursor('start', 0), cursor('end', 0)];
    return (row) => {
      const wanted = code.let('row', numberOf(row));
      code.while(`${name}:locate`, at.ne(wanted), () => {
        at.set(select(at.add(1).eq(wanted), wanted, wanted.sub(1)));
        start.set(end);
        end.set(asI32(readEnd({ base: at })));
      });
      return new Text(code.let('codes', start.add(address)), code.let('codes.length', end.sub(start)));
    };
  }

  const codedText = (codes: Text): CodedText => ({
    equals: (text) => equal(kernel, codes, translated(text, codesFor)),
    mayContain(needle) {
      const set = translated(
        () => needle,
        (dictionary) => byteSet(telltaleCodes(dictionary, needle)),
      );
      return kernel.call(hasAnyOf, codes.address, codes.end, set.address);
    },
    length(unit) {
      const inCharacters = i32(Number(unit === 'characters'));
      const count = kernel.input(`${name}.symbolCount`, (run) => symbolTableOf(encoded(run).dictionary).symbols.length);
      const room = kernel.scratch(`${name}.lengths`, LENGTH_TABLE_BYTES);
      const lengths = code.inPrologue(() => kernel.call(tabulateLengths, table, count, room, inCharacters));
      return kernel.call(sumLengths, codes.address, codes.end, lengths, inCharacters);
    },
    prefix(bytes) {
      const start = allocateText(kernel, i32(bytes + MAX_SYMBOL_BYTES));
      return new Text(start, kernel.call(expandPrefix, codes.address, codes.end, table, start, i32(bytes)).sub(start));
    },
  });

  if (part.format.asCodes) return { reader: locator };
  return {
    reader() {
      const locate = locator();
      const [room, next, limit] = ['room', 'room.next', 'room.end'].map((role) => cursor(role, 0));
      const sweepFrom = sweeper();
      const latestRow = cursor('room.row', -1);
      const decode = (row: RowNumber): Text => {
        const codes = locate(row);
        sweepFrom(codes.address);
        // A morsel's worth of text would push everything else out of the cache.
        next.set(select(textIsPassing(kernel).and(latestRow.ne(numberOf(row))), room, next));
        latestRow.set(numberOf(row));
        const most = code.let('most', codes.length.mul(MAX_SYMBOL_BYTES).add(EXPANSION_SLACK));
        code.when(limit.sub(next).ltU(most), () => {
          const size = code.let('size', select(most.gtU(ROOM_BYTES), most, i32(ROOM_BYTES)));
          room.set(allocateText(kernel, size));
          next.set(room);
          limit.set(next.add(size));
        });
        const text = code.let(name, next);
        next.set(kernel.call(expandSymbols, codes.address, codes.end, table, text));
        return new Text(text, code.let(`${name}.length`, next.sub(text)));
      };
      return Object.assign(decode, { coded: (row: RowNumber) => codedText(locate(row)) });
    },
  };
}
