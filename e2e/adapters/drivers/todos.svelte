<script>
import { provideTesseron, useAction, useResource } from '@tesseron/svelte';

const { client } = $props();
const todos = $state([{ done: false }]);

provideTesseron(client);
useResource('todos', { value: () => todos });
useAction('finish', {
  enabled: () => !todos[0].done,
  handler() {
    todos[0].done = true;
  },
});
</script>
