import { createGateway } from '@tesseron/mcp';
import { tesseron } from '@tesseron/server';
import { z } from 'zod';

// Under `strict`, `line` and `level` are errors unless their types come through.
tesseron
  .action('shout')
  .input(z.object({ lines: z.array(z.string()) }))
  .handler(({ lines }) => lines.map((line) => line.toUpperCase()));

void createGateway({ onLog: (level) => console.log(level.toUpperCase()) });
