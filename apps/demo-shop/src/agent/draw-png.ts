import { artUrl, type Product } from '../store/catalog.js';

const SIZE = 360;

/** A product's picture as a PNG data URL, because model APIs refuse SVG. */
export async function drawPng(product: Product): Promise<string> {
  const art = new Image();
  await new Promise((resolve, reject) => {
    art.onload = resolve;
    art.onerror = () => reject(Error('The picture did not load. Is the shop still being served?'));
    art.src = artUrl(product);
  });

  const canvas = Object.assign(document.createElement('canvas'), { width: SIZE, height: SIZE });
  const brush = canvas.getContext('2d') as CanvasRenderingContext2D;
  brush.fillStyle = product.tint;
  brush.fillRect(0, 0, SIZE, SIZE);
  brush.drawImage(art, 0, 0, SIZE, SIZE);
  return canvas.toDataURL('image/png');
}
