export * from '@tesseron/web';
export {
  type ActionOptions,
  type ConnectionOptions,
  type ResourceOptions,
  useAction,
  useAction as useTesseronAction,
  useConnection,
  useConnection as useTesseronConnection,
  useResource,
  useResource as useTesseronResource,
} from './composables.js';
export { provideTesseron } from './provide.js';
