// The browser build puts browser.ts in this module's place.
export { nodePlatform as hostPlatform } from './node.ts';
