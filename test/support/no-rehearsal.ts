import { REHEARSAL } from '../../runtime/warm-up/shared-rehearsal.ts';

// The process's rehearsal runs queries whenever some database is idle, and a test that spies on a class would count them.
REHEARSAL.isOver = true;
