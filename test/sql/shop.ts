/** Small tables with NULLs, ties, and rows that have no partner. */
export const SHOP = `
  CREATE TABLE customers (id INT PRIMARY KEY, name TEXT, city TEXT, boss INT);
  INSERT INTO customers VALUES
    (1, 'Ada', 'Oslo', NULL), (2, 'Bo', 'Rome', 1), (3, 'Çem', NULL, 1), (4, 'Dee', 'Oslo', 2), (5, 'Eli', 'Kyiv', 4);
  CREATE TABLE orders (id INT PRIMARY KEY, customer INT, day DATE, amount DECIMAL(8,2), units INT, wait INTERVAL);
  INSERT INTO orders VALUES
    (10, 1, '2024-01-31', 12.50, 2, '1 day'), (11, 1, '2024-02-01', 7.25, 1, '2 days'),
    (12, 2, '2024-02-01', 99.99, 0, '1 day'), (13, 2, '2024-02-29', NULL, 5, NULL),
    (14, 4, '2024-03-15', 7.25, NULL, '3 hours'), (15, NULL, '2023-12-31', 0.10, 2, '1 month'),
    (16, 1, NULL, 40.00, 2, '2 days'), (17, 9, '2024-03-15', -5.00, 3, '-1 hour');
  CREATE TABLE nobody (id INT, name TEXT);
`;
