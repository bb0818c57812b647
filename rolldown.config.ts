import browser from './rolldown.browser.ts';
import node from './rolldown.node.ts';

export default [...node, ...browser];
