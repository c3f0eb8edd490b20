import type { ReactElement } from 'react';
import { Hero } from '../components/hero.js';
import { Link } from '../components/link.js';
import { Notice } from '../components/notice.js';
import { ProductGrid } from '../components/product-grid.js';
import { useUrl } from '../router.js';
import { CATEGORIES } from '../store/catalog.js';
import { search } from '../store/search.js';
import type { Shop } from '../store/use-shop.js';

export function CatalogView({ shop, isPaired }: { shop: Shop; isPaired: boolean }): ReactElement {
  const { searchParams } = useUrl();
  const query = searchParams.get('q') ?? '';
  const chosen = CATEGORIES.find((category) => category === searchParams.get('category'));
  const products = search(query).filter(({ category }) => !chosen || category === chosen);

  if (!products.length) {
    return <Notice title={`Nothing for “${query}”`}>Try another word, such as mug or lamp.</Notice>;
  }
  return (
    <>
      {query ? <h1>Results for “{query}”</h1> : <Hero isPaired={isPaired} />}
      {!query && (
        <nav className="chips" aria-label="Categories">
          {[undefined, ...CATEGORIES].map((category) => (
            <Link
              key={category ?? 'all'}
              href={category ? `/?category=${category}` : '/'}
              aria-current={category === chosen ? 'page' : undefined}
            >
              {category ?? 'all'}
            </Link>
          ))}
        </nav>
      )}
      <ProductGrid products={products} shop={shop} />
    </>
  );
}
