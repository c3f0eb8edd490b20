import { expect, test } from 'vitest';
import { isPublicAddress } from './client-documents.js';

// A pure function: nothing here is dialled.

test.each([
  ...['0.0.0.0', '10.1.2.3', '100.64.0.1', '100.127.255.255', '127.0.0.1', '169.254.0.1'],
  ...['172.16.0.1', '172.31.255.255', '192.0.0.1', '192.168.1.1', '198.19.0.1', '224.0.0.1'],
  ...['255.255.255.255', '::', '::1', '::ffff:127.0.0.1', '::ffff:a00:1', '64:ff9b::a00:1'],
  ...['fc00::1', 'fd12::1', 'fe80::1', 'fe80::1%lo', 'ff02::1', '2001::1', '2002:a00:1::'],
  ...['2001:db8::1', '', 'localhost', '2130706433', '0177.0.0.1'],
])('"%s" is not public', (address) => expect(isPublicAddress(address)).toBe(false));

test.each(['11.0.0.0', '100.128.0.0', '172.15.255.255', '172.32.0.0', '223.0.0.1', '2600::1'])(
  '%s is public',
  (address) => expect(isPublicAddress(address)).toBe(true),
);
