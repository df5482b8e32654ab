BEGIN TRANSACTION;
CREATE TABLE events (
    number INTEGER PRIMARY KEY,
    game INTEGER NOT NULL REFERENCES games ON DELETE CASCADE,
    time REAL NOT NULL,
    kind TEXT NOT NULL,
    fields TEXT NOT NULL
);
INSERT INTO "events" VALUES(1,1,1800000000.0,'began','{"id": ":first"}');
INSERT INTO "events" VALUES(2,1,1800000000.0,'switched','{"switch": "own_names", "on": true}');
INSERT INTO "events" VALUES(3,1,1800000000.0,'joined','{"name": "Zo\u00eb", "key": "key0"}');
INSERT INTO "events" VALUES(4,1,1800000000.0,'joined','{"name": "Rude", "key": "key1"}');
INSERT INTO "events" VALUES(5,1,1800000000.0,'joined','{"name": "Gone", "key": "key2"}');
INSERT INTO "events" VALUES(6,1,1800000000.0,'renamed','{"seat": 1, "name": "Renamed"}');
INSERT INTO "events" VALUES(7,1,1800000000.0,'removed','{"seat": 2, "removed": true}');
INSERT INTO "events" VALUES(8,1,1800000000.0,'asked','{"question": {"text": "A driver offers you 0.80 cents for your gap. Giving way costs you 2 seconds, worth 1.00 cents to you. If you refuse, a coin decides who gets the gap, and no money moves.", "options": ["Take the offer", "Refuse"], "answer": 0, "explanation": "Selling leaves you 0.20 cents down. The coin leaves you 0.50 cents down on average. An offer has only to beat the coin: half of your cost is enough.", "offer": true}, "planned": true}');
INSERT INTO "events" VALUES(9,1,1800000000.0,'voted','{"seat": 0, "option": 0}');
INSERT INTO "events" VALUES(10,1,1800000000.0,'voted','{"seat": 1, "option": 1}');
INSERT INTO "events" VALUES(11,1,1800000000.0,'shown','{"phase": "reveal", "slide": 0}');
INSERT INTO "events" VALUES(12,1,1800000000.0,'prepared','{"setting": {"rule": "split", "density": 80, "roadworks": false, "seconds": 30, "scored": true}}');
INSERT INTO "events" VALUES(13,1,1800000000.0,'opened','{"setting": {"rule": "split", "density": 80, "roadworks": false, "seconds": 30, "scored": true}, "seed": 288545018, "planned": false}');
INSERT INTO "events" VALUES(14,1,1800000000.0,'dealt','{"seat": 0, "value": 30}');
INSERT INTO "events" VALUES(15,1,1800000000.0,'dealt','{"seat": 1, "value": 20}');
INSERT INTO "events" VALUES(16,1,1800000000.0,'declared','{"seat": 0, "vot": 10, "step": 0}');
INSERT INTO "events" VALUES(17,1,1800000000.0,'shown','{"phase": "drive", "slide": 0}');
INSERT INTO "events" VALUES(18,1,1800000000.0,'clocked','{"step": 5, "absent": [1]}');
INSERT INTO "events" VALUES(19,1,1800000000.0,'declared','{"seat": 0, "vot": 20, "step": 5}');
INSERT INTO "events" VALUES(20,1,1800000000.0,'clocked','{"step": 10, "absent": []}');
INSERT INTO "events" VALUES(21,1,1800000000.0,'shown','{"phase": "score", "slide": 0}');
INSERT INTO "events" VALUES(22,1,1800000000.0,'scored','{"result": {"curve": {"saved": [-0.267, -0.26925, -0.27139, -0.26912, -0.27183, -0.25291, -0.23763, -0.22589, -0.20838, -0.19002, -0.16666, -0.15491, -0.14307, -0.12793, -0.11746, -0.10423, -0.0854, -0.07697, -0.06546, -0.03475, -0.01014, 0.00314, 0.01969, 0.02674, 0.03925, 0.04717, 0.05537, 0.06648, 0.07692, 0.0856, 0.09579, 0.10476, 0.11231, 0.12358, 0.1346, 0.13931, 0.14858, 0.15609, 0.16428, 0.1714, 0.17895, 0.17815, 0.18253, 0.1797, 0.18128, 0.18059, 0.18543, 0.1811, 0.18376, 0.18115, 0.18437, 0.18398, 0.18518, 0.18208, 0.18613, 0.18546, 0.1877, 0.18451, 0.18791, 0.18501], "income": [4.64785, 4.63901, 4.63665, 4.63205, 4.64713, 4.48046, 4.34639, 4.19057, 3.98832, 3.77268, 3.52562, 3.32226, 3.15288, 2.92267, 2.77942, 2.53264, 2.22055, 2.05258, 1.83621, 1.31548, 0.85162, 0.6062, 0.28202, 0.07541, -0.1923, -0.42405, -0.69723, -0.94808, -1.20686, -1.49758, -1.81799, -2.07715, -2.31905, -2.68791, -3.08026, -3.26187, -3.64135, -3.88458, -4.21737, -4.50809, -4.80889, -4.96869, -5.15685, -5.30093, -5.37956, -5.56448, -5.73059, -5.75585, -5.98591, -6.07816, -6.29624, -6.36112, -6.51071, -6.56996, -6.7965, -6.9034, -7.1461, -7.22465, -7.40168, -7.52469], "ledger_saved": [-0.13805, -0.1372, -0.13617, -0.13518, -0.13532, -0.12851, -0.12204, -0.11614, -0.10883, -0.0993, -0.08951, -0.08216, -0.07522, -0.06788, -0.06245, -0.0546, -0.04409, -0.03879, -0.03174, -0.01366, 0.00216, 0.00988, 0.02014, 0.02532, 0.03296, 0.03897, 0.04705, 0.05294, 0.06024, 0.06727, 0.07598, 0.08212, 0.08786, 0.09743, 0.10791, 0.11085, 0.12056, 0.12553, 0.13327, 0.13951, 0.14623, 0.14702, 0.14968, 0.14932, 0.1486, 0.14996, 0.15182, 0.14855, 0.15146, 0.15029, 0.15296, 0.15144, 0.15215, 0.15023, 0.15309, 0.15258, 0.15544, 0.15379, 0.15552, 0.15474], "ledger_income": [3.66839, 3.65491, 3.6469, 3.64983, 3.65389, 3.57604, 3.51185, 3.41839, 3.30049, 3.17025, 3.02191, 2.87663, 2.75827, 2.59112, 2.48727, 2.29357, 2.04584, 1.90581, 1.72333, 1.27129, 0.84281, 0.60801, 0.28768, 0.07741, -0.20019, -0.44508, -0.73831, -1.01569, -1.30748, -1.6378, -2.01108, -2.32028, -2.61243, -3.06698, -3.55957, -3.78986, -4.27692, -4.60307, -5.04639, -5.44063, -5.85704, -6.04583, -6.30841, -6.46241, -6.57075, -6.79088, -7.03514, -7.02878, -7.33354, -7.42279, -7.71945, -7.79533, -7.99041, -8.03258, -8.35081, -8.47531, -8.79742, -8.8593, -9.11444, -9.23289]}, "outcomes": [{"declared_vot": 15.0, "benefit_usd_h": -0.827, "gain_usd_h": -1.898, "truth_benefit_usd_h": 1.071, "best_benefit_usd_h": 1.101, "ledger_benefit_usd_h": 0.526, "time_saved_pct": -11.238, "best_vot": 29, "points": 68, "income_usd_h": 2.41}, {"declared_vot": 20.0, "benefit_usd_h": 0.621, "gain_usd_h": 0.0, "truth_benefit_usd_h": 0.621, "best_benefit_usd_h": 0.676, "ledger_benefit_usd_h": 0.998, "time_saved_pct": -3.475, "best_vot": 23, "points": 99, "income_usd_h": 1.14}], "total": -0.1804701946225161, "honest_total": 0.7543378158828157, "noise": 0.04200831822104463, "operator": 1.1842378929335003e-16, "car_hours": 83333}}');
INSERT INTO "events" VALUES(23,1,1800000000.0,'prepared','{"setting": {"rule": "split", "density": 120, "roadworks": false, "seconds": 60, "scored": true}}');
INSERT INTO "events" VALUES(24,1,1800000000.0,'opened','{"setting": {"rule": "split", "density": 120, "roadworks": false, "seconds": 60, "scored": true}, "seed": 201561926, "planned": false}');
INSERT INTO "events" VALUES(25,1,1800000000.0,'dealt','{"seat": 0, "value": 14}');
INSERT INTO "events" VALUES(26,1,1800000000.0,'dealt','{"seat": 1, "value": 40}');
INSERT INTO "events" VALUES(27,1,1800000000.0,'shown','{"phase": "drive", "slide": 0}');
INSERT INTO "events" VALUES(28,1,1800000000.0,'clocked','{"step": 5, "absent": []}');
INSERT INTO "events" VALUES(29,1,1800000000.0,'declared','{"seat": 0, "vot": 33, "step": 7}');
CREATE TABLE games (game INTEGER PRIMARY KEY AUTOINCREMENT, began REAL NOT NULL);
INSERT INTO "games" VALUES(1,1800000000.0);
CREATE TABLE room (code TEXT NOT NULL, secret TEXT NOT NULL);
INSERT INTO "room" VALUES('BCDFG','fixture');
CREATE INDEX events_by_game ON events (game, kind);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('games',1);
COMMIT;
PRAGMA user_version = 1;
