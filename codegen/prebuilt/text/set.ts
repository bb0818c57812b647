import { CODE_FUNCTIONS } from './codes.ts';

export const TEXT_SET = [...CODE_FUNCTIONS];
