import { describeFailure } from '../cli/failures.ts';
import { program } from './program.ts';

await program.parseAsync().catch((error) => {
  process.stderr.write(describeFailure(error));
  process.exitCode = 1;
});
