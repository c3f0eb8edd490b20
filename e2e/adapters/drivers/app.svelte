<script>
import { provideTesseron } from '@tesseron/svelte';
// biome-ignore lint/correctness/noUnusedImports: the markup uses it
import Part from './part.svelte';

const { scene } = $props();
let current = $state.raw(scene.state ?? {});
if (scene.client) provideTesseron(scene.client);

export function set(changes) {
  current = { ...current, ...changes };
}
</script>

<output>{JSON.stringify(current)}</output>
{#each scene.parts(current, set) as part (part.key ?? part.name ?? part.kind)}
  <Part {part} />
{/each}
