export * from '@tesseron/web';
