CREATE SCHEMA "blog";
--> statement-breakpoint
CREATE TYPE "public"."role" AS ENUM('reader', 'writer');--> statement-breakpoint
CREATE TABLE "blog"."posts" (
	"id" integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "blog"."posts_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 2147483647 START WITH 1 CACHE 1),
	"author" integer NOT NULL,
	"title" varchar(9),
	"written" timestamp DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "users" (
	"id" serial PRIMARY KEY NOT NULL,
	"name" varchar(40) NOT NULL,
	"role" "role" DEFAULT 'reader' NOT NULL,
	"token" uuid DEFAULT gen_random_uuid(),
	"active" boolean DEFAULT true,
	"balance" numeric(20, 2) DEFAULT '0',
	"visits" bigint,
	"score" double precision,
	"born" date,
	"seen" timestamp (3) with time zone,
	"pause" interval,
	"tags" text[] DEFAULT '{}',
	"settings" jsonb,
	CONSTRAINT "users_name_unique" UNIQUE("name"),
	CONSTRAINT "solvent" CHECK ("users"."balance" >= 0)
);
--> statement-breakpoint
ALTER TABLE "blog"."posts" ADD CONSTRAINT "posts_author_users_id_fk" FOREIGN KEY ("author") REFERENCES "public"."users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "posts_author" ON "blog"."posts" USING btree ("author");--> statement-breakpoint
CREATE UNIQUE INDEX "posts_title" ON "blog"."posts" USING btree ("author","title");