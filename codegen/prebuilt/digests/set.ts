import { levenshtein } from './edit-distance.ts';
import { HASH_FUNCTIONS } from './hashes.ts';
import { SHA_FUNCTIONS } from './sha.ts';

export const DIGEST_SET = [...SHA_FUNCTIONS, ...HASH_FUNCTIONS, levenshtein];
