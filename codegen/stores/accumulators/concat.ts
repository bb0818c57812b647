import { MAX_TEXT_LENGTH, textTooLong } from '../../../ir/long-text.ts';
import { asI32, asText, Text } from '../../values/native.ts';
import { allocateText } from '../../values/text.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import type { AccumulatorCode, State } from './state.ts';

// The text grows in a buffer of `room` bytes, which doubles when it is full. The buffer starts with the first
// value's separator, `lead` bytes that are no part of the result but are needed when states are merged.

function append(state: State, separator: Text, value: Text): void {
  const { kernel } = state;
  const { code } = kernel;
  const text = asText(state.read().native);
  const [oldRoom, oldLead] = state.readWorking().map(asI32);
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
  state.writeWorking(room, lead);
}

export const concat: AccumulatorCode = {
  update(state, [value, separator]) {
    const { address, length } = asText(separator.native);
    const orZero = (part: I32) => (separator.isNull ? select(separator.isNull, i32(0), part) : part);
    const before = new Text(orZero(address), orZero(length));
    state.kernel.code.when(value.isNull?.not() ?? i32(1), () => append(state, before, asText(value.native)));
  },
  merge(state, later) {
    const text = asText(later.read().native);
    const [room, lead] = later.readWorking().map(asI32);
    state.kernel.code.when(room, () => append(state, new Text(text.address.sub(lead), lead), text));
  },
};
