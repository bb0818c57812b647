// The browser build puts browser/host.ts in this module's place.
export { nodePlatform as hostPlatform } from './node/host.ts';
