from app.services.examples import GOATFISH


def stocks(number, resamples):
    stock = {"growth": GOATFISH["growth"], "samples": [{"sample": GOATFISH["sample"]}]}
    return {
        "stocks": [stock | {"name": str(at)} for at in range(number)],
        "methods": ["beverton-holt", "length-catch-curve"],
        "bootstrap": {"resamples": resamples},
    }
