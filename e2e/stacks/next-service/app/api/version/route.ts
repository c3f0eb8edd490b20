import { tesseron } from '@tesseron/server';
import { VERSION } from '@/service';

export const dynamic = 'force-dynamic';

tesseron.action('fromRoute').handler(() => 'route');

export function GET(): Response {
  return Response.json({ version: VERSION, status: tesseron.getState().status });
}
