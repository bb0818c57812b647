import { relations, sql } from 'drizzle-orm';
import * as pg from 'drizzle-orm/pg-core';

export const role = pg.pgEnum('role', ['reader', 'writer']);

export const users = pg.pgTable(
  'users',
  {
    id: pg.serial().primaryKey(),
    name: pg.varchar({ length: 40 }).notNull().unique(),
    role: role().default('reader').notNull(),
    token: pg.uuid().defaultRandom(),
    active: pg.boolean().default(true),
    balance: pg.numeric({ precision: 20, scale: 2 }).default('0'),
    visits: pg.bigint({ mode: 'bigint' }),
    score: pg.doublePrecision(),
    born: pg.date(),
    seen: pg.timestamp({ withTimezone: true, precision: 3 }),
    pause: pg.interval(),
    tags: pg.text().array().default([]),
    settings: pg.jsonb().$type<unknown>(),
  },
  (table) => [pg.check('solvent', sql`${table.balance} >= 0`)],
);

export const blog = pg.pgSchema('blog');

export const posts = blog.table(
  'posts',
  {
    id: pg.integer().primaryKey().generatedAlwaysAsIdentity(),
    author: pg
      .integer()
      .notNull()
      .references(() => users.id, { onDelete: 'cascade' }),
    title: pg.text().notNull(),
    written: pg.timestamp().defaultNow().notNull(),
    ratings: pg.integer().array(),
  },
  (table) => [pg.index('posts_author').on(table.author), pg.uniqueIndex('posts_title').on(table.author, table.title)],
);

export const ofUsers = relations(users, ({ many }) => ({ posts: many(posts) }));

export const ofPosts = relations(posts, ({ one }) => ({
  by: one(users, { fields: [posts.author], references: [users.id] }),
}));
