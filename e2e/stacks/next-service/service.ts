import { tesseron } from '@tesseron/server';

export const VERSION = 'first';

tesseron.app({ id: 'service', name: 'Service' });
tesseron.action('version').handler(() => VERSION);
