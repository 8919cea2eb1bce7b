-- A follower has one position in each feed that it reads.
ALTER TABLE followers ADD feed text NOT NULL DEFAULT 'history',
  DROP CONSTRAINT followers_pkey, ADD PRIMARY KEY (name, feed);

INSERT INTO followers (name, feed, position)
SELECT name, 'revaluations', revalued_through FROM followers WHERE revalued_through > 0
UNION ALL
SELECT name, 'amendments', amended_through FROM followers WHERE amended_through > 0;

ALTER TABLE followers DROP revalued_through, DROP amended_through;

-- Each lake follows history under a name of its own. The newest files of its raw/ hold the batches
-- after `segment_after`: for certain up to that follower's position, and perhaps up to `planned`.
INSERT INTO followers (name, position) SELECT 'archiver/' || id, written FROM lakes;
ALTER TABLE lakes DROP written;

-- Dead letters in the order of their commits, which their ids do not follow.
CREATE TABLE dead_letter_feed (
  position bigint PRIMARY KEY,
  letter_id bigint NOT NULL UNIQUE
);

-- The published letters come first, so that one position divides them from the rest.
INSERT INTO dead_letter_feed
SELECT row_number() OVER (ORDER BY is_published DESC, id), id FROM dead_letters;

INSERT INTO followers (name, feed, position)
SELECT 'publisher', 'dead letters', count(*) FROM dead_letters WHERE is_published HAVING count(*) > 0;
