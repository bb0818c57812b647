import { Option } from 'commander';
import { type Engine, MODES } from '../ssb/answer.ts';

export const modeOption = () => new Option('--mode <mode>', 'only one of the two engines').choices(MODES);

/** The engines that the option leaves. */
export const modesOf = (mode?: Engine): readonly Engine[] => (mode ? [mode] : MODES);
