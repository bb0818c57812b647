import { readTemplate } from './read-template.ts';
import { TEMPLATE_WRITERS } from './write-template.ts';

export const TEMPLATE_SET = [...TEMPLATE_WRITERS, readTemplate];
