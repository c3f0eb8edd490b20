export const CATEGORIES = ['coffee', 'kitchen', 'home', 'garden'] as const;
export type Category = (typeof CATEGORIES)[number];

export interface Product {
  sku: string;
  name: string;
  category: Category;
  priceCents: number;
  blurb: string;
  material: string;
  size: string;
  /** The colour behind its picture. */
  tint: string;
}

type Row = [
  sku: string,
  name: string,
  priceCents: number,
  material: string,
  size: string,
  blurb: string,
];

// biome-ignore format: a table reads best with one product a line
const ROWS: Record<Category, Row[]> = {
  coffee: [
    ['mug', 'Stoneware Mug', 2400, 'Glazed stoneware', '350 ml', 'Dipped in a cream glaze, with a handle that fits three fingers. For coffee or tea.'],
    ['kettle', 'Gooseneck Kettle', 6800, 'Steel and oak', '1 litre', 'A slow, steady pour that goes where you point it. Works on gas and induction.'],
    ['teapot', 'Indigo Teapot', 5200, 'Porcelain', '800 ml', 'Tea for three, with a strainer that lifts out and a spout that never drips.'],
    ['grinder', 'Hand Grinder', 7400, 'Beech and brass', '18 cm tall', 'Steel burrs with twenty settings, and a little drawer to catch the grounds.'],
    ['dripper', 'Pour-Over Set', 3900, 'Clay and glass', '600 ml', 'A ribbed dripper and its jug. Two bright, clean cups in four minutes.'],
    ['beans', 'Sunrise Coffee Beans', 1600, 'Whole arabica', '340 g', 'A medium roast that tastes of cocoa and ripe plum. Good with milk or without.'],
  ],
  kitchen: [
    ['skillet', 'Cast Iron Skillet', 4500, 'Cast iron', '26 cm', 'A seasoned pan that goes from hob to oven to table, and improves each time you cook.'],
    ['knife', 'Chef’s Knife', 8900, 'Steel and walnut', '20 cm blade', 'Thin, light and very sharp. The one knife that a cook reaches for all day.'],
    ['board', 'Oak Serving Board', 3600, 'Oiled oak', '40 × 22 cm', 'Chop on one side, and serve bread and cheese on the other.'],
    ['bowls', 'Nesting Bowls', 4800, 'Glazed stoneware', 'Set of three', 'Mix, toss and serve, then stack all three in the space of one.'],
    ['apron', 'Linen Apron', 4200, 'Washed linen', 'One size', 'Soft from the first day, with a deep pocket and ties that reach round to the front.'],
    ['carafe', 'Bedside Carafe', 3200, 'Glass and cork', '750 ml', 'A water bottle with a cork ball for a lid, and a tumbler to go with it.'],
  ],
  home: [
    ['lamp', 'Dome Table Lamp', 11900, 'Steel and ceramic', '38 cm tall', 'A warm pool of light for a desk or for reading in bed, with a brass pull chain.'],
    ['vase', 'Striped Bud Vase', 2800, 'Porcelain', '16 cm tall', 'A narrow neck makes three flowers look like an arrangement.'],
    ['candle', 'Cedar Candle', 2200, 'Soy wax', '45 hours', 'Cedar, smoke and a little orange peel, in an amber jar worth keeping.'],
    ['clock', 'Twin Bell Clock', 3400, 'Enamelled steel', '12 cm face', 'An alarm that is silent all night and hard to ignore in the morning.'],
    ['cushion', 'Arches Cushion', 4600, 'Wool and cotton', '45 × 45 cm', 'Tufted arches on ochre wool, with a plump feather pad for the sofa.'],
    ['stool', 'Three-Leg Stool', 9500, 'Solid ash', '45 cm tall', 'A seat, a side table or a step. Three legs never wobble.'],
  ],
  garden: [
    ['cactus', 'Potted Cactus', 1800, 'Terracotta pot', '22 cm tall', 'A plant for a sunny sill and a forgetful owner. Water it once a month.'],
    ['ficus', 'Rubber Plant', 3800, 'Ceramic pot', '50 cm tall', 'Broad, glossy leaves that are content in a shady corner.'],
    ['can', 'Watering Can', 3500, 'Painted steel', '2 litres', 'A long spout and a fine brass rose, gentle enough for seedlings.'],
    ['trowel', 'Forged Trowel', 2600, 'Steel and ash', '30 cm', 'A tool forged in one piece, so it will not bend in heavy clay.'],
    ['birdhouse', 'Cottage Birdhouse', 2900, 'Painted cedar', '24 cm tall', 'Sized for small birds, with a roof that lifts off for spring cleaning.'],
    ['lantern', 'Porch Lantern', 5400, 'Iron and glass', '32 cm tall', 'Keeps a flame alight through a breezy evening outdoors.'],
  ],
};

// Five, so that no grid of two, three, four or six columns gets stripes.
const TINTS = ['#f3dccb', '#dde5d3', '#f4e4bd', '#d6e1e9', '#eedad6'];

export const PRODUCTS: Product[] = CATEGORIES.flatMap((category) =>
  ROWS[category].map(([sku, name, priceCents, material, size, blurb]) => {
    return { sku, name, category, priceCents, blurb, material, size };
  }),
).map((product, index) => ({ ...product, tint: TINTS[index % TINTS.length] as string }));

export function findProduct(sku: string): Product | undefined {
  return PRODUCTS.find((product) => product.sku === sku);
}

export function requireProduct(sku: string): Product {
  const product = findProduct(sku);
  if (!product) throw Error(`No product has the sku "${sku}". Search for it to get its sku.`);
  return product;
}

export const artUrl = ({ sku }: Product): string => `/art/${sku}.svg`;

const dollars = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD' });

export const formatPrice = (cents: number): string => dollars.format(cents / 100);
