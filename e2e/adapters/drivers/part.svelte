<script>
import { useAction, useConnection, useResource } from '@tesseron/svelte';

const { part } = $props();
const { kind, client, options } = part;
const name = () => part.name;
const live = () => part.options;

// A function would be the reader, so a resource's options follow the prop field by field.
const fields = {};
for (const key of Object.keys(options)) {
  Object.defineProperty(fields, key, { enumerable: true, get: () => part.options[key] });
}

if (kind === 'action') useAction(name, live, client);
if (kind === 'resource') useResource(name, options.call ? options : fields, client);
// biome-ignore lint/correctness/noUnusedVariables: the markup uses it
const connection = kind === 'connection' && useConnection(live, client);
</script>

{#if connection}<p>{connection.current.status}</p>{/if}
