import type { Database } from '../../runtime/index.ts';
import { byId } from './dom.ts';

/** Says in the header whether tables will survive a reload. During a transaction, offers to end it. */
export function showKeeping({ inTransaction }: Database, isSaved: boolean): void {
  byId('transaction').hidden = !inTransaction;
  byId('host').hidden = inTransaction;
  byId('host').textContent = isSaved ? 'Tables are kept in this browser' : 'Tables are not being saved';
  byId('host').className = isSaved ? 'hint' : 'warning';
  window.onbeforeunload = inTransaction ? (event) => event.preventDefault() : null;
}
