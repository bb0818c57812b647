import { expect, test } from 'vitest';
import { kernelsBinary } from '../../codegen/kernels/kernels.ts';

test('the stored kernels are those that the source emits', async () => {
  const source = `/** Emitted from codegen/kernels, in Base64. To renew it, run \`npx vitest run kernels --update\`. */
export const KERNELS =
  '${Buffer.from(kernelsBinary()).toString('base64')}';
`;
  await expect(source).toMatchFileSnapshot('../../storage/kernels/binary.ts');
});
