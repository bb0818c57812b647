import browser from './browser.ts';
import node from './node.ts';

export default [...node, ...browser];
