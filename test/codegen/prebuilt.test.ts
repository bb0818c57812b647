import { expect, test } from 'vitest';
import { prebuiltBinary } from '../../codegen/prebuilt/binary.ts';
import { PREBUILT_SETS } from '../../codegen/prebuilt/sets.ts';

test.each(Object.entries(PREBUILT_SETS))(
  'the stored functions for %s are those that the source emits',
  async (set, all) => {
    const binary = prebuiltBinary(all);
    new WebAssembly.Module(binary);
    const source = `/** Emitted from codegen/prebuilt, in Base64. To renew it, run \`npx vitest run codegen/prebuilt.test --update\`. */
export default '${Buffer.from(binary).toString('base64')}';
`;
    await expect(source).toMatchFileSnapshot(`../../ir/prebuilt/binaries/${set}.ts`);
  },
);
