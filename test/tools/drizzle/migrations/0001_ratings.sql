ALTER TABLE "blog"."posts" ALTER COLUMN "title" SET DATA TYPE text;--> statement-breakpoint
ALTER TABLE "blog"."posts" ALTER COLUMN "title" SET NOT NULL;--> statement-breakpoint
ALTER TABLE "blog"."posts" ADD COLUMN "ratings" integer[];