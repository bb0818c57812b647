// A query gives the same rows if its workers never start. A worker makes an instance only once it has taken a task.
const { writeFileSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

if (!isMainThread) {
  WebAssembly.Instance = class extends WebAssembly.Instance {
    constructor(...args) {
      super(...args);
      writeFileSync('worker-ran', '');
    }
  };
}
