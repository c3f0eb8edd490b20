export { flushSync, mount } from 'svelte';
export { default as Todos } from './todos.svelte';
