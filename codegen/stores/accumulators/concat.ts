import { MAX_TEXT_LENGTH, textTooLong } from '../../../ir/long-text.ts';
import { asText, Text, zeroIfNull } from '../../values/native.ts';
import { allocateText } from '../../values/text.ts';
import { i32 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import type { FoldEmitter, State } from './state.ts';

// The text grows in a buffer of `room` bytes, which doubles when it is full. Both columns of the state point into
// it: the first row's separator to its `lead` bytes, and the text to what follows.

function append(state: State, separator: Text, value: Text): void {
  const { kernel } = state;
  const { code } = kernel;
  const text = asText(state.read().native);
  const [, firstSeparator] = state.aggregate.columns;
  const [oldRoom, oldLead] = [state.readWorking(), asText(state.read(firstSeparator).native).length];
  const [room, buffer] = [code.variable('room', oldRoom), code.variable('buffer', text.address.sub(oldLead))];
  const used = code.let('used', text.length.add(oldLead));
  const needed = code.let('needed', used.add(separator.length).add(value.length));
  code.when(needed.geU(room), () => {
    kernel.failWhen(needed.geU(MAX_TEXT_LENGTH + 1), 'text_too_long', textTooLong);
    room.set(needed.shl(1).min(MAX_TEXT_LENGTH).add(1));
    const larger = allocateText(kernel, room, state.store);
    code.copyBytes(larger, buffer, used);
    buffer.set(larger);
  });
  code.copyBytes(buffer.add(used), separator.address, separator.length);
  code.copyBytes(buffer.add(used).add(separator.length), value.address, value.length);
  const lead = code.let('lead', select(oldRoom, oldLead, separator.length));
  state.write({ native: new Text(buffer.add(lead), needed.sub(lead)) });
  state.write({ native: new Text(buffer, lead) }, firstSeparator);
  state.writeWorking(room);
}

export const concat: FoldEmitter = (state, [value, separator]) => {
  const { address, length } = asText(separator.native);
  const before = new Text(zeroIfNull(address, separator.isNull), zeroIfNull(length, separator.isNull));
  state.kernel.code.when(value.isNull?.not() ?? i32(1), () => append(state, before, asText(value.native)));
};
